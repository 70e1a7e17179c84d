package gbuffer

import "context"

// finishDepth mends filtered silhouettes, and attaches back depth.
func (l *loader) finishDepth(ctx context.Context) error {
	front := l.image(0)
	if !l.main.part().Deep && !l.NoMend {
		filtering := &l.report.settled.filtering
		if first := l.first(); first != nil {
			*filtering = first.filtering
		} else {
			*filtering = front.Filtering(l.layers[0].Normal)
			filtering.Normals = filtering.Normals && l.normal != nil
		}
		if err := front.Unfilter(ctx, l.layers[0].Normal, *filtering); err != nil {
			return err
		}
	}
	if l.back == nil {
		return nil
	}
	l.layers[0].Back = l.back.planes[0]
	return front.SettleBack(ctx, l.layers[0].Back)
}
