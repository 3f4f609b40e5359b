double stored(double power /* [MW] */, double span /* [hr] */)
{
    double energy = power * span; /* [MWh] */
    return energy;
}
