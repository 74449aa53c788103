package limit

import (
	"testing"
	"time"
)

func TestWorkEndsTheContext(t *testing.T) {
	ctx, stop := With(t.Context(), time.Duration(10*Step))
	defer stop()
	if Of(ctx).Charge(10, Step); ctx.Err() != nil {
		t.Fatal("it ends within its budget")
	}
	if Of(ctx).Charge(1, Term); !Spent(ctx) || Without(ctx).Err() != nil {
		t.Errorf("past its budget, it ends with %v and its parent with %v", ctx.Err(), Without(ctx).Err())
	}
	shared, stop := Anew(ctx, 2)
	defer stop()
	if Of(shared).Charge(20, Step); shared.Err() != nil {
		t.Error("shared work depends on what the claim has left")
	}
}

func TestStoppingIsNotSpending(t *testing.T) {
	ctx, stop := With(t.Context(), time.Second)
	if stop(); Spent(ctx) || Of(ctx).IsEmpty() {
		t.Error("a context that was stopped counts as spent")
	}
}
