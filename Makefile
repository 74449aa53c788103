GO ?= go
STATICCHECK = $(GO) run honnef.co/go/tools/cmd/staticcheck@v0.8.2
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

.PHONY: examples test lint self cross install release bench oracles z3

# Runs fairprove on the manual's programs. Some have bugs on purpose, so status 1 is expected.
examples: z3
	$(GO) build -o fairprove ./cmd/fairprove
	./fairprove ./testprogs/tutorial || test $$? = 1

# The tests that need cvc5, Chromium or SPIN are skipped where those are missing. .ci/run installs them.
# testprogs takes longest, so it starts first. go vet is left to lint.
test: z3
	$(GO) test -vet=off -timeout 20m ./testprogs ./...

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	$(GO) build ./...
	$(GO) vet ./...
	$(STATICCHECK) ./...

# Proves the claims in fairprove's own code.
self: z3
	$(GO) run ./cmd/fairprove -timeout 60s ./analyzer/... ./cmd/... ./internal/...

# Type-checks the commands for other systems. fairprove does that from source, which is far quicker than to compile them.
cross: z3
	$(GO) build -o fairprove ./cmd/fairprove
	CGO_ENABLED=0 GOOS=darwin GOARCH=arm64 ./fairprove -run '^$$' ./cmd/...
	CGO_ENABLED=0 GOOS=windows GOARCH=amd64 ./fairprove -run '^$$' ./cmd/...

install: z3
	CGO_ENABLED=0 $(GO) install ./cmd/...

# Writes an archive for each of PLATFORMS to dist, with the commands and the manual.
release:
	@set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; name=fairprove-$(VERSION)-$$os-$$arch; \
		rm -rf dist/$$name; mkdir -p dist/$$name; \
		CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch $(GO) build -trimpath -ldflags='-s -w' -o dist/$$name/ ./cmd/...; \
		cp -R README.md ARCHITECTURE.md docs dist/$$name/; \
		tar -C dist -czf dist/$$name.tar.gz $$name; rm -rf dist/$$name; \
		echo dist/$$name.tar.gz; \
	done

# Takes many minutes. Choose benchmarks with BENCH=regexp.
BENCH ?= .
bench: z3
	$(GO) test -p 1 -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 0 ./...

# Tries COUNT programs on each oracle, and saves each contradiction as a module under FINDINGS.
SEED ?= 2
COUNT ?= 3000
FINDINGS ?= findings
oracles: z3
	$(GO) test -p 1 -v -count 1 -timeout 0 $(addprefix ./internal/oracle/,disguise compiled sequences mutant) \
		-seed $(SEED) -programs $(COUNT) -findings $(abspath $(FINDINGS))

z3:
	@sh .ci/need z3
