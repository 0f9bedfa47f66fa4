/* Errors as RFC 9457 problems. */
#ifndef API_PROBLEM_H
#define API_PROBLEM_H

#include "api/api.h"
#include "api/value.h"

/* Fills in everything but the times. It needs no memory. */
void api_report(api_reply *reply, const spl_error *error);

/* The same problem as a part of a reply. The error must last as long as the reply. */
void api_put_problem(api_value *parent, const char *key, const spl_error *error);

#endif
