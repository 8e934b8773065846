/* widest_bits: the width of the widest engine that this processor can run, or 0 if it can run none. */
#ifdef __x86_64__
#include <cpuid.h>

static int has_all(unsigned found, unsigned wanted) { return (found & wanted) == wanted; }

/* The registers that the system saves when it switches threads. No others can be used. */
static unsigned saved_registers(void)
{
    unsigned low, high;
    __asm__("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}

/* FASTCLUSTER_MAX_VECTOR_BITS makes the processor seem narrower than it is. */
static int widest_bits(void)
{
    const unsigned ymm = 0x06, zmm = 0xE6, avx512 = bit_AVX512F | bit_AVX512BW | bit_AVX512CD | bit_AVX512DQ | bit_AVX512VL;
    const char *cap = getenv("FASTCLUSTER_MAX_VECTOR_BITS");
    int most = cap && *cap ? atoi(cap) : 512;
    unsigned unused, basic = 0, extended = 0;
    __get_cpuid(1, &unused, &unused, &basic, &unused);
    __get_cpuid_count(7, 0, &unused, &extended, &unused, &unused);
    if (most < 256 || !has_all(basic, bit_OSXSAVE | bit_FMA) || !has_all(extended, bit_AVX2 | bit_BMI2) || !has_all(saved_registers(), ymm))
        return 0;
    return most >= 512 && has_all(extended, avx512) && has_all(saved_registers(), zmm) ? 512 : 256;
}
#else
static int widest_bits(void) { return 128; }
#endif
