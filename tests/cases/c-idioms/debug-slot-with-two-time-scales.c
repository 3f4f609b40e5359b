int probe;

void watch_oven(int bake_time_ms) { probe = bake_time_ms; }
void watch_door(int open_time_ms) { probe = open_time_ms; }
void watch_fan(int period_us) { probe = period_us; }
void watch_belt(int length_mm) { probe = length_mm; }
void watch_supply(int supply_mv) { probe = supply_mv; }
