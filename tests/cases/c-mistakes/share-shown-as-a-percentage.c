#include <stdio.h>

void show(double done, double total)
{
    printf("%.1f%%\n", done / total / 100); //~ error
}

void show_rightly(double done, double total)
{
    printf("%.1f%%\n", 100 * done / total);
}
