// MiniC. Reads text to its end, and says whether its brackets match.

char partner(char closer)
{
    return cond(closer == ')') '(' : cond(closer == ']') '[' : '{';
}

void main()
{
    char open[1000];
    int depth;
    bool matched;
    char c;
    depth = 0;
    matched = true;
    for (c = read(); c != EOF; c = read()) {
        if (c == '(' or c == '[' or c == '{') {
            open[depth] = c;
            depth = depth + 1;
        }
        if (not (c == ')' or c == ']' or c == '}')) {
            continue;
        }
        if (depth == 0 or open[depth - 1] != partner(c)) {
            print("unexpected ");
            print(c);
            print("\n");
            matched = false;
            break;
        }
        depth = depth - 1;
    }
    if (matched) {
        print(depth);
        print(" left open\n");
    }
}
