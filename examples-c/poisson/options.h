/* The command line. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include "mesh.h"

typedef struct {
    const char *mesh;        /* the name of a family, or a path */
    Mesh (*generate)(int n); /* NULL for a path */
    const char *vtu;         /* NULL for no output */
    int size, degree;
    double tolerance;
    int is_general, tests_patch, tests_rates, welds;
} Options;

Options parse_options(int argc, char **argv);

#endif
