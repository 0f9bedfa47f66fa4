#ifndef SPLINED_DMS_H
#define SPLINED_DMS_H

#endif
