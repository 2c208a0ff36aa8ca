# 3x + 5y <= 100
{ [x, y] : x >= 0 and y >= 0
           and 100 - 3x - 5y >= 0 }
