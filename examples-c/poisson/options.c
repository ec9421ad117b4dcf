#include "options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "generate.h"
#include "support.h"

static const char USAGE[] =
    "usage: poisson [MESH] [OPTION]...\n"
    "Solves a problem whose solution is known, and prints the errors.\n"
    "\n"
    "  MESH           an OFF or OBJ file, or jigsaw (the default), disc, pegboard, kershaw or voronoi\n"
    "  --size N       a generated mesh has cells of size 1/N (default 4)\n"
    "  --degree M     from 1 to 4 (default 2)\n"
    "  --general      -div(A grad u) + b . grad u + c u = f with Dirichlet and Neumann data,\n"
    "                 in place of -laplace(u) = f with Dirichlet data\n"
    "  --patch        make the solution a polynomial of degree M, and fail unless the errors are below 1e-10\n"
    "  --rates        solve at sizes N and 2N, and fail unless the errors fall as h^M in H1 and h^(M+1) in L2\n"
    "  --no-weld      keep vertices of a file apart that lie at one place, as on the faces of a crack\n"
    "  --tolerance T  of the element matrices (default 1e-10)\n"
    "  --vtu FILE     write the solution for ParaView\n";

static const struct {
    const char *name;
    Mesh (*generate)(int n);
} FAMILIES[] = {
    {"jigsaw", jigsaw_mesh},   {"disc", disc_mesh},       {"pegboard", pegboard_mesh},
    {"kershaw", kershaw_mesh}, {"voronoi", voronoi_mesh},
};

/* Each of these takes the value that follows the option at *argument, and moves on to it. */
static const char *text_value(char ***argument) {
    if (!(*argument)[1]) fail("%s needs a value", **argument);
    return *++*argument;
}

static double real_value(char ***argument, double low, double high) {
    const char *option = **argument, *text = text_value(argument);
    char *end;
    const double value = strtod(text, &end);
    if (*end || !(value >= low && value <= high)) fail("%s must be from %g to %g, not \"%s\"", option, low, high, text);
    return value;
}

static int integer_value(char ***argument, int low, int high) {
    const char *option = **argument;
    const double value = real_value(argument, low, high);
    if (value != (int)value) fail("%s must be a whole number, not %g", option, value);
    return (int)value;
}

Options parse_options(int argc, char **argv) {
    Options options = {.degree = 2, .tolerance = 1e-10, .welds = 1};
    for (char **argument = argv + 1; argument < argv + argc; argument++) {
        if (strcmp(*argument, "--size") == 0) {
            options.size = integer_value(&argument, 1, 500);
        } else if (strcmp(*argument, "--degree") == 0) {
            options.degree = integer_value(&argument, 1, 4);
        } else if (strcmp(*argument, "--tolerance") == 0) {
            options.tolerance = real_value(&argument, 1e-14, 0.1);
        } else if (strcmp(*argument, "--vtu") == 0) {
            options.vtu = text_value(&argument);
        } else if (strcmp(*argument, "--general") == 0) {
            options.is_general = 1;
        } else if (strcmp(*argument, "--no-weld") == 0) {
            options.welds = 0;
        } else if (strcmp(*argument, "--patch") == 0) {
            options.tests_patch = 1;
        } else if (strcmp(*argument, "--rates") == 0) {
            options.tests_rates = 1;
        } else if (strcmp(*argument, "--help") == 0 || strcmp(*argument, "-h") == 0) {
            fputs(USAGE, stdout);
            exit(EXIT_SUCCESS);
        } else if (**argument == '-' || options.mesh) {
            fail("unexpected \"%s\"; --help lists the options", *argument);
        } else {
            options.mesh = *argument;
        }
    }
    if (!options.mesh) options.mesh = "jigsaw";
    for (size_t k = 0; k < sizeof FAMILIES / sizeof *FAMILIES; k++) {
        if (strcmp(options.mesh, FAMILIES[k].name) == 0) options.generate = FAMILIES[k].generate;
    }
    if (!options.generate && (options.size || options.tests_rates)) fail("--size and --rates need a generated mesh");
    if (options.tests_patch && options.tests_rates) fail("choose one of --patch and --rates");
    if (!options.size) options.size = 4;
    return options;
}
