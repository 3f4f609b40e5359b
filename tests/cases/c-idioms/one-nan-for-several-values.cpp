#include <limits>

void solve(double &heat_kW /* kW */, double &wall /* K */);

void start()
{
    double none = std::numeric_limits<double>::quiet_NaN();
    double heat, wall;
    heat = wall = none;
    solve(heat, wall);
}
