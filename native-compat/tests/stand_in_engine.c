/* An engine whose every function fails and names itself. It shows that the loader finds and forwards, where no real one can be built. */
#include "fastcluster.h"
#include "functions.h"

static const char *message = "";

const char *fc_last_error(void) { return message; }

#define DEFINE(name, parameters, arguments) fc_status name parameters { message = #name " reached the stand-in"; return FC_INTERNAL_ERROR; }
FUNCTIONS(DEFINE)
