Route #1: 2 6
Route #2: 8 5
Route #3: 3
Route #4: 9 4 7
Cost: 385.7092
Depots: 0 0 1 1
