void place(double);

void place_far(double given)
{
    place(given);
    given = given / 1000; /* km -> m */ //~ error
    place(given);
}

void place_late(double given)
{
    double later = given / 1000; /* [ms]-->[us] */ //~ error
    place(later);
}

void place_rightly(double given)
{
    double far = given * 1000; /* km -> m */
    place(far);
}
