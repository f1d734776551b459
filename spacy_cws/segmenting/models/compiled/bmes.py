"""The numbers of the BMES lattice's states and edges. An edge's number is its lane in a row of weights."""

N_STATES = 4
S, B, E, M = range(N_STATES)
S_S, S_B, B_E, B_M, E_S, E_B, M_E, M_M = range(2 * N_STATES)
