void sum(const std::vector<double>& legs_mm) {
    double total_km = std::accumulate(legs_mm.begin(), legs_mm.end(), 0.0); //~ error
}

void nearest(const std::vector<double>& ranges_mm) {
    double gap_cm = *std::min_element(ranges_mm.begin(), ranges_mm.end()); //~ error
}

void copy(const std::vector<double>& angles_deg, std::vector<double>& angles_rad) {
    std::copy(angles_deg.begin(), angles_deg.end(), angles_rad.begin()); //~ error
}

void mean(const std::vector<double>& samples, double sum_ms) {
    double mean_us = sum_ms / samples.size(); //~ error
}

void entries(const std::map<int, int>& delays_ms) {
    for (const auto& [id, delay] : delays_ms) {
        usleep(id);
        usleep(delay); //~ error
    }
}

void found(const std::map<int, int>& delays_ms) {
    auto entry = delays_ms.find(3);
    usleep(entry->second); //~ error
}

void beat(int period_ms);

void start(int period_seconds) {
    std::thread worker(beat, period_seconds); //~ error
}
