double elevation(double hour_angle_deg);

double at(double sidereal_hours) {
    return elevation(sidereal_hours); //~ error
}
