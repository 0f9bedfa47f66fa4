#ifndef SPLINED_QUERY_H
#define SPLINED_QUERY_H

#endif
