function mpc = valley
% A made-up rural feeder of 20 kV with two long laterals, in MATPOWER's case format.
mpc.version = '2';
mpc.baseMVA = 10;

% Loads are in kW and kvar here, and are converted below.
%  bus type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
   1 3    0    0 0 0 1 1 0 20 1 1.05 0.95;
   2 1  400  132 0 0 1 1 0 20 1 1.05 0.95;
   3 1  250   82 0 0 1 1 0 20 1 1.05 0.95;
   4 1  300   99 0 0 1 1 0 20 1 1.05 0.95;
   5 1  150   50 0 0 1 1 0 20 1 1.05 0.95;
   6 1  200   66 0 0 1 1 0 20 1 1.05 0.95;
   7 1  120   40 0 0 1 1 0 20 1 1.05 0.95;
   8 1  180   59 0 0 1 1 0 20 1 1.05 0.95;
   9 1  260   86 0 0 1 1 0 20 1 1.05 0.95;
  10 1  140   46 0 0 1 1 0 20 1 1.05 0.95;
  11 1   90   30 0 0 1 1 0 20 1 1.05 0.95;
  12 1  350  116 0 0 1 1 0 20 1 1.05 0.95;
  13 1  220   73 0 0 1 1 0 20 1 1.05 0.95;
  14 1  160   53 0 0 1 1 0 20 1 1.05 0.95;
];

%  bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
  1 0 0 10 -10 1.01 10 1 20 -20;
];

% Impedances are in ohms here, and ratings in MVA.
%  from to r x b rateA rateB rateC ratio angle status
mpc.branch = [
   1  2 0.40 0.70 0  12 0 0 0 0 1;
   2  3 0.60 0.80 0  12 0 0 0 0 1;
   3  4 0.90 0.90 0   8 0 0 0 0 1;
   4  5 1.40 1.10 0   6 0 0 0 0 1;
   5  6 1.60 1.20 0   6 0 0 0 0 1;
   6  7 1.90 1.20 0   6 0 0 0 0 1;
   3  8 1.20 1.00 0   6 0 0 0 0 1;
   8  9 1.70 1.10 0   5 0 0 0 0 1;
   9 10 2.00 1.20 0   5 0 0 0 0 1;
  10 11 2.20 1.20 0   5 0 0 0 0 1;
   2 12 0.80 0.60 0 3.5 0 0 0 0 1;
  12 13 1.10 0.70 0 3.5 0 0 0 0 1;
  13 14 1.20 0.70 0 3.5 0 0 0 0 1;
   7 11 2.50 1.50 0   4 0 0 0 0 0;
];

define_constants;
mpc.bus(:, [PD QD]) = mpc.bus(:, [PD QD]) / 1000;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (mpc.bus(1, BASE_KV)^2 / mpc.baseMVA);
