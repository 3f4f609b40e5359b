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

int whole_hours(int start_sec, int end_sec)
{
    int hr = (end_sec - start_sec) / 60; //~ error
    return hr;
}

int whole_minutes(int start_sec, int end_sec)
{
    int min = (end_sec - start_sec) / 60;
    return min;
}
