void load(unsigned value);

void too_few(unsigned setup_ns, unsigned bus_mhz) {
    unsigned cycles = setup_ns * bus_mhz / 1000000; //~ error
    load(cycles);
}

void enough(unsigned setup_ns, unsigned bus_mhz) {
    unsigned cycles = setup_ns * bus_mhz / 1000;
    load(cycles);
}
