/* Loading on Windows, where paths are wide so that a folder may have any name. */
#define WIN32_LEAN_AND_MEAN
#include <wchar.h>
#include <windows.h>

static SRWLOCK loading = SRWLOCK_INIT;

static void lock(void) { AcquireSRWLockExclusive(&loading); }

static void unlock(void) { ReleaseSRWLockExclusive(&loading); }

static void *symbol_of(void *engine, const char *name) { return (void *)GetProcAddress(engine, name); }

static void *open_engine(int bits)
{
    enum { LONGEST_PATH = 32768, LONGEST_NAME = 32 };
    static wchar_t path[LONGEST_PATH + LONGEST_NAME];
    HMODULE self;
    DWORD by_address = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    if (!GetModuleHandleExW(by_address, path, &self) || !GetModuleFileNameW(self, path, LONGEST_PATH)) {
        FAIL("FastCluster cannot find its own folder.");
        return NULL;
    }
    swprintf(wcsrchr(path, L'\\') + 1, LONGEST_NAME, L"fastcluster-%d.dll", bits);
    HMODULE engine = LoadLibraryExW(path, NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
    if (!engine)
        FAIL("FastCluster cannot load its engine, fastcluster-%d.dll, from its own folder: Windows error %lu.", bits, GetLastError());
    return engine;
}
