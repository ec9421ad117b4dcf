/* Polygon meshes in OFF and OBJ files. */
#ifndef MESH_FILE_H
#define MESH_FILE_H

#include "mesh.h"

/* The content tells the format. Faces may run either way round. Vertices have two coordinates, or three of which one
 * is constant. A fault in the file ends the run with its line number. If `welds`, vertices at one place become one. */
Mesh read_mesh(const char *path, int welds);

#endif
