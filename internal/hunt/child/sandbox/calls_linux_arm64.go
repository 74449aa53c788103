package sandbox

const (
	auditArch    = 0xc00000b7
	sysSeccomp   = 277
	sysGetrandom = 278
	sysRseq      = 293
)

var allowedHere = []uint32{sysGetrandom, sysRseq}
