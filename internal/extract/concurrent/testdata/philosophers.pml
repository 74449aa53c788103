#define N 3

bool fork[N];
bool eats;

proctype philosopher(byte first, second) {
	do
	:: atomic { !fork[first] -> fork[first] = true };
	   atomic { !fork[second] -> fork[second] = true };
	   eats = true;
	   atomic { eats = false; fork[second] = false; fork[first] = false }
	od
}

init {
	byte i;
	atomic {
		for (i : 0 .. N - 2) { run philosopher(i, i + 1) };
		run philosopher(0, N - 1)
	}
}

ltl dines { [] <> eats }
