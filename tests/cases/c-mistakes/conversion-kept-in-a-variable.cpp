#include <cmath>

class Mirror {
    double m_d2r, m_r2d;

public:
    double twice(double tilt_rad) { return sin(tilt_rad * m_d2r); } //~ error
    double once(double tilt_deg) { return sin(tilt_deg * m_d2r); }
    double back(double tilt_deg) { return sin(tilt_deg / m_r2d); }
};
