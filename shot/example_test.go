package shot_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ssao/ssao/gbuffer"
	"github.com/ssao/ssao/shot"
	"github.com/ssao/ssao/ssao"
)

func Example() {
	ctx := context.Background()
	s, err := shot.Open(shot.Options{Source: gbuffer.Source{Depth: "shot.####.exr"}, Occlusion: ssao.DefaultOptions(), Context: 24})
	if err != nil {
		log.Fatal(err)
	}
	for _, number := range s.OnDisk() {
		frame, err := s.Load(ctx, number)
		if err != nil {
			log.Fatal(err)
		}
		result, err := frame.Compute(ctx)
		if err != nil {
			log.Fatal(err)
		}
		as := gbuffer.Output{Window: frame.GBuffer.Window, Outside: 1}
		if err := gbuffer.Save(ctx, fmt.Sprintf("ao.%04d.exr", number), as, result.Mask); err != nil {
			log.Fatal(err)
		}
	}
}
