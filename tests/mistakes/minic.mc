void main() {
    int i; bool b; float f;
    For (i = 0; i < 3; i = i + 1) { print(i); }
    while (1) { i++; }
    if (i = 1) { print(i); }
    i = b + 1;
    i = b ? 1 : 2;
    i = cond(b) 1 : false;
    read(i);
    if (b & b) { print("\d"); }
}
