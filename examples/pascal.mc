// MiniC. Reads a number of rows, and prints that much of Pascal's triangle.

void fill(uint triangle[rows, rows], int rows)
{
    int row;
    int k;
    for (row = 0; row < rows; row = row + 1) {
        for (k = 0; k <= row; k = k + 1) {
            triangle[row, k] = cond(k == 0 or k == row) 1 : triangle[row - 1, k - 1] + triangle[row - 1, k];
        }
    }
}

void main()
{
    int rows;
    rows = read();
    uint triangle[rows, rows];
    fill(triangle, rows);

    int row;
    int k;
    for (row = 0; row < rows; row = row + 1) {
        for (k = 0; k <= row; k = k + 1) {
            print(triangle[row, k]);
            print(cond(k < row) ' ' : '\n');
        }
    }
}
