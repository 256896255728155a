\ How many tables and chairs to make from the wood and hours at hand.
Maximize
 profit: 30 tables + 12 chairs
Subject To
 wood: 4 tables + chairs <= 200
 hours: 3 tables + 2 chairs <= 240
Bounds
 chairs <= 100
End
