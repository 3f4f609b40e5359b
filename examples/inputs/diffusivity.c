/* Thermal diffusivity by the laser flash method, with one mistake.
 *
 *     unitlint generate flash.mgen --language c --output flash.h
 *     unitlint check
 */
#include <stdio.h>

#include "flash.h"

static double diffusivity(const struct flash *run) /* unit: m^2/s */
{
    double depth = 0;
    for (long long layer = 0; layer < run->layers; layer++)
        depth += run->thickness[layer];
    return 0.1388 * depth * depth / run->half_rise;
}

int main(int argc, char **argv)
{
    struct flash run;
    char error[256];
    if (flash_read(argc > 1 ? argv[1] : "flash.dat", &run, error, sizeof error) != 0) {
        fprintf(stderr, "%s\n", error);
        return 1;
    }
    /* The file holds milliseconds, but the reader has converted them. */
    double pulse_ms = run.pulse;
    printf("%g m^2/s, from a pulse of %g ms\n", diffusivity(&run), pulse_ms);
    flash_free(&run);
    return 0;
}
