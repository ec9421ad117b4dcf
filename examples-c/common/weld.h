/* Joining faces that have their own copies of common vertices, as in files that come from STL or from a renderer. */
#ifndef WELD_H
#define WELD_H

#include "mesh.h"

/* Replaces each vertex by the first at its place, in a mesh of straight edges. On the boundary, a place may differ by
 * the rounding of six digits. Returns the number of vertices that are no longer used. */
int mesh_weld(Mesh *mesh);

/* The number of parts that have no vertex in common. */
int mesh_count_pieces(const Mesh *mesh);

#endif
