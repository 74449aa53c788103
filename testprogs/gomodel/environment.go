package gomodel

// want: refuted
// open: what the environment writes beyond its direct arguments is approximate
//
//fair:prove G {c.n == 0}
//fair:requires c != nil && c.n == 0
func EnvironmentCallsMethodBehindStruct(c *counter, run func(*holder)) { run(&holder{s: c}) }

// want: refuted
// open: what the environment writes beyond its direct arguments is approximate
//
//fair:prove G {budget == 0}
//fair:requires budget == 0
func EnvironmentCallsHandedMethod(run func(stepper)) { run(raiser{}) }
