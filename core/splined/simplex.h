#ifndef SPLINED_SIMPLEX_H
#define SPLINED_SIMPLEX_H

#endif
