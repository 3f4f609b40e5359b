double hours_since_midnight(int hour, int minute, int second)
{
    return hour + minute * 60.0 + second / 3600.0; //~ error
}

long since_midnight(int hour, int minute, int second)
{
    return hour * 3600 + minute * 60 + second;
}

double from_sexagesimal(int whole, int min, double sec)
{
    return whole + min / 60.0 + sec / 3600.0;
}
