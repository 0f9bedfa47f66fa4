#ifndef SPLINED_MESH_H
#define SPLINED_MESH_H

#endif
