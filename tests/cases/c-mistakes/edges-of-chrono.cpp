#include <chrono>
using namespace std::chrono_literals;

void cast(std::chrono::nanoseconds spare) {
    usleep(std::chrono::duration_cast<std::chrono::milliseconds>(spare).count()); //~ error
    usleep(std::chrono::duration_cast<std::chrono::microseconds>(spare).count());
}

void literals(std::chrono::nanoseconds spare, int settle_ms) {
    std::this_thread::sleep_for(settle_ms * 1s); //~ error
    std::this_thread::sleep_for(settle_ms * 1ms);
    long spare_us = spare / 1ms; //~ error
    long slices_us = spare / 10ms;
}

void clock() {
    auto start = std::chrono::steady_clock::now();
    long took_ms = (std::chrono::steady_clock::now() - start).count(); //~ error
}
