void parse(struct node *node, unsigned *reference_mv) {
    unsigned value;
    read_number(node, "reference-microvolt", &value);
    *reference_mv = value; //~ error
}
