void soak(double depth_cm, double wet_fraction, double *held_mm) {
    *held_mm = depth_cm * wet_fraction * 1000; //~ error
    *held_mm = depth_cm * wet_fraction * 10;
}
