/* Two invariants of your own, for --load. vpar[1..n] are the parents, and vpar[1] is 0.
 *
 *     cc -O2 -shared -fPIC examples/plugin.c -o plugin.so -lm
 *     alltrees tally 20 support_vertices --load plugin.so:support_vertices
 *     alltrees extremes 20 sum_connectivity --load plugin.so:sum_connectivity:real
 *
 * They are called from many threads at once, so they keep everything in local variables. */

#include <math.h>

enum { MAX_ORDER = 128 };

static void find_degrees(const int *vpar, int n, int *degree) {
    for (int v = 1; v <= n; v++) degree[v] = v > 1;
    for (int v = 2; v <= n; v++) degree[vpar[v]]++;
}

/* The number of vertices that are next to a leaf. */
long long support_vertices(const int *vpar, int n) {
    int degree[MAX_ORDER + 1];
    char supports[MAX_ORDER + 1] = {0};
    long long count = 0;
    find_degrees(vpar, n, degree);
    for (int v = 2; v <= n; v++) {
        supports[vpar[v]] |= degree[v] == 1;
        supports[v] |= degree[vpar[v]] == 1;
    }
    for (int v = 1; v <= n; v++) count += supports[v];
    return count;
}

/* The sum over edges of 1 / sqrt(du + dv). */
double sum_connectivity(const int *vpar, int n) {
    int degree[MAX_ORDER + 1];
    double sum = 0;
    find_degrees(vpar, n, degree);
    for (int v = 2; v <= n; v++) sum += 1 / sqrt(degree[v] + degree[vpar[v]]);
    return sum;
}
