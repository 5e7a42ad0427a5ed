"""The symbols that the formulas are written in."""

from convection.formula import fraction, symbols

T_s, T_inf, T_ref, T_i, T_end = symbols("T_s T_inf T_ref T_i T_end")
V, L, W, D, x, sides, g, pressure, n, C_D = symbols("V L W D x sides g pressure n C_D")
thickness, volume, immersed = symbols("thickness volume immersed")
rho_solid, cp_solid, k_solid = symbols("rho_solid cp_solid k_solid")
rho, cp, mu, mu_s, nu, k, Pr, Pr_s, beta, alpha = symbols("rho cp mu mu_s nu k Pr Pr_s beta alpha")
L_c, L_free, L_solid, A, A_N = symbols("L_c L_free L_solid A A_N")
Re, Gr, Ra, Ri, Re_x, Gr_x, regime, mode = symbols("Re Gr Ra Ri Re_x Gr_x regime mode")
Nu, Nu_forced, Nu_free, Nu_x, h, h_x, Q, q = symbols("Nu Nu_forced Nu_free Nu_x h h_x Q q")
Cf, tau, t, F_B, weight = symbols("Cf tau t F_B weight")
# direction is +1 where heat leaves the surface and -1 where it enters; plume is 1 or 0.
direction, plume = symbols("direction plume")

HALF, THIRD, QUARTER, FIFTH = (fraction(1, denominator) for denominator in (2, 3, 4, 5))
DELTA_T = abs(T_s - T_inf)
