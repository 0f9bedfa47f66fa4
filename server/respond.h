/* Puts an exchange's reply on the wire, with its headers. */
#ifndef SERVER_RESPOND_H
#define SERVER_RESPOND_H

#include "server/exchange.h"

enum MHD_Result respond(exchange *self);

/* Writes a problem straight to the socket and ends our side of the connection. libmicrohttpd cannot reply in the
 * middle of an upload, and a client should not have to finish one to learn that it was refused. */
void respond_early(exchange *self);

#endif
