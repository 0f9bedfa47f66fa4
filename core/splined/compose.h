#ifndef SPLINED_COMPOSE_H
#define SPLINED_COMPOSE_H

#endif
