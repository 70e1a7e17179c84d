module github.com/ssao/ssao/internal/kernel/generate

go 1.26.0
