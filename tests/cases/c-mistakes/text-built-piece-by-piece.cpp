#include <string>

String wrong(int took_ms)
{
    String log = F("took ");
    log += took_ms; //~ error
    log += F(" seconds");
    return log;
}

std::string right(int took_ms)
{
    std::string log;
    log += std::to_string(took_ms);
    log += " ms";
    return log;
}

String summed(int took_ms) { return String(took_ms) + F(" seconds"); } //~ error
