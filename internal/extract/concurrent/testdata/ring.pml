#define N 3

chan link[N] = [0] of { bit };
bool home;

proctype station(chan from, to) {
	do
	:: from ? _; to ! 0
	od
}

init {
	byte i;
	atomic { for (i : 0 .. N - 2) { run station(link[i], link[i + 1]) } };
	do
	:: link[0] ! 0; link[N - 1] ? _; home = true; home = false
	od
}

ltl returns { [] <> home }
