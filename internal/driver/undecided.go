package driver

import (
	"github.com/fairprove/fairprove/internal/cache"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/verify"
)

// Most time goes to the claims that stay unknown, and most of that to making their systems. So such a result is kept for as long
// as the declarations that it may rest on are the same. That test can miss a connection, which no other verdict could afford.

type undecidedEntry struct {
	Lines  cache.Key
	Result *report.Result
}

func (s *store) undecidedKey(claim verify.Claim) cache.Key {
	return cache.KeyOf("undecided", s.budget, s.claimKey(claim), s.libraries[claim.Func.Source], claim.Func.Fingerprint.Text)
}

func (s *store) lookUpUndecided(claim verify.Claim) *report.Result {
	if !s.byClaim {
		return nil
	}
	entry := cache.Get[undecidedEntry](s.Cache, s.undecidedKey(claim))
	if entry == nil {
		return nil
	}
	r := entry.Result
	if entry.Lines == claim.Func.Fingerprint.Lines && r.Pos == claim.Pos {
		return r
	}
	// Something has moved. A place within the function has moved with it.
	within := r.ReasonPos.Filename == r.Pos.Filename && r.Pos.Offset <= r.ReasonPos.Offset &&
		r.ReasonPos.Offset-r.Pos.Offset < int(claim.Func.Decl.End()-claim.Func.Decl.Name.Pos()) && claim.Func.Type == nil
	if !within && r.ReasonPos.IsValid() || r.Warnings != nil || r.Dump != "" || namesAPlace.MatchString(r.Reason+r.Round+r.Advice) {
		return nil
	}
	if within {
		r.ReasonPos.Filename = claim.Pos.Filename
		r.ReasonPos.Line += claim.Pos.Line - r.Pos.Line
		r.ReasonPos.Offset += claim.Pos.Offset - r.Pos.Offset
	}
	r.Pos = claim.Pos
	return r
}

func (s *store) putUndecided(claim verify.Claim, result *report.Result) {
	if s.byClaim && result.Verdict == report.Unknown {
		cache.Put(s.Cache, s.undecidedKey(claim), &undecidedEntry{claim.Func.Fingerprint.Lines, result})
	}
}
