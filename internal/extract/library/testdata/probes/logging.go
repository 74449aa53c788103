package probes

import (
	"context"
	"log/slog"
	"time"
)

// ChildLoggers logs below any level that is shown, and checks that the operands stay as they are.
func ChildLoggers(n int) (int, bool) {
	const unseen = slog.LevelDebug - 1
	ctx, log := context.Background(), slog.New(slog.DiscardHandler).With("n", &n).WithGroup("group")
	log.DebugContext(ctx, "", slog.Any("n", &n), slog.Int("n", n), slog.Int64("n", 1), slog.Uint64("n", 1), slog.Float64("n", 1))
	log.InfoContext(ctx, "", slog.String("s", ""), slog.Bool("b", true), slog.Duration("d", 1), slog.Time("t", time.Time{}), slog.Group("g", "n", &n))
	log.WarnContext(ctx, "")
	log.ErrorContext(ctx, "")
	log.Log(ctx, unseen, "")
	log.LogAttrs(ctx, unseen, "")
	log.Enabled(ctx, unseen)
	slog.Log(ctx, unseen, "")
	slog.LogAttrs(ctx, unseen, "")
	slog.DebugContext(ctx, "")
	if n == 1<<40 {
		slog.InfoContext(ctx, "")
		slog.WarnContext(ctx, "")
		slog.ErrorContext(ctx, "")
	}
	return n, slog.With("n", &n) != nil && slog.Default() != nil
}
