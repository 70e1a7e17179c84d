package tune

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"mime/multipart"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/ssao/ssao/internal/text"
)

//go:embed page
var page embed.FS

// contentPolicy lets the page load nothing from elsewhere, run no script but its own, and sit in no other page.
const contentPolicy = "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// Server serves one project to whoever knows its address, which holds a secret.
type Server struct {
	listener net.Listener
	token    string
	turn     chan struct{} // held by the one request that is using the viewer
	viewer   viewer
}

// Listen reads the first frame, so that a bad file is reported at once, and opens a port on 127.0.0.1.
// Port 0 takes any that is free.
func Listen(ctx context.Context, p Project, port int) (*Server, error) {
	s := &Server{token: rand.Text(), turn: make(chan struct{}, 1), viewer: viewer{Project: p}}
	err := s.viewer.start(ctx)
	if err != nil {
		return nil, err
	}
	if s.listener, err = net.Listen("tcp4", fmt.Sprint("127.0.0.1:", port)); err != nil {
		return nil, fmt.Errorf("%w; choose another --port, or leave it out", err)
	}
	return s, nil
}

// Address is the page's.
func (s *Server) Address() string { return fmt.Sprintf("http://%s/%s/", s.listener.Addr(), s.token) }

// Serve answers until the context ends.
func (s *Server) Serve(ctx context.Context) error {
	routes := http.NewServeMux()
	routes.HandleFunc("GET /project", func(w http.ResponseWriter, _ *http.Request) { _ = writeJSON(w, s.viewer.Project) })
	routes.HandleFunc("GET /picture", s.inTurn(s.picture))
	routes.HandleFunc("GET /pixel", s.inTurn(s.pixel))
	routes.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, page, "page/page.html") })
	routes.HandleFunc("GET /{file}", func(w http.ResponseWriter, r *http.Request) {
		http.ServeFileFS(w, r, page, "page/"+r.PathValue("file"))
	})
	server := &http.Server{
		Handler: s.guard(http.StripPrefix("/"+s.token, routes)), ReadHeaderTimeout: time.Minute,
		BaseContext: func(net.Listener) context.Context { return ctx },
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	err := server.Serve(s.listener)
	s.turn <- struct{}{}
	if s.viewer.close(); errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

// guard keeps out other users, who lack the token, and other sites, which can reach this port through
// the user's browser. Any port may stand in Host, since ssh may have forwarded it.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host, origin := (&url.URL{Host: r.Host}).Hostname(), r.Header.Get("Origin")
		token, _, slashed := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		if host != "127.0.0.1" && host != "localhost" || origin != "" && origin != "http://"+r.Host ||
			subtle.ConstantTimeCompare([]byte(token), []byte(s.token)) != 1 {
			http.Error(w, "Open the whole address that ssao tune printed.", http.StatusForbidden)
			return
		}
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("Referrer-Policy", "no-referrer")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		if !slashed {
			http.Redirect(w, r, "/"+s.token+"/", http.StatusFound)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// inTurn runs one request at a time, each with every core. When the page drops a stale request, its context
// ends, and so does its work or its wait.
func (s *Server) inTurn(handle func(context.Context, http.ResponseWriter, url.Values) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		select {
		case s.turn <- struct{}{}:
			defer func() { <-s.turn }()
		case <-r.Context().Done():
			return
		}
		if err := handle(r.Context(), w, r.URL.Query()); err != nil {
			http.Error(w, text.Safe(err.Error()), http.StatusUnprocessableEntity)
		}
	}
}

// picture sends the pictures and what describes them in one answer, so that they always belong together.
func (s *Server) picture(ctx context.Context, w http.ResponseWriter, query url.Values) error {
	flags, err := url.ParseQuery(query.Get("flags"))
	if err != nil {
		return err
	}
	number, err := strconv.Atoi(query.Get("frame"))
	if err != nil {
		return err
	}
	shown, err := s.viewer.show(ctx, request{number, view(query.Get("view")), query.Has("quick"), flags})
	if err != nil {
		return err
	}
	form := multipart.NewWriter(w)
	w.Header().Set("Content-Type", form.FormDataContentType())
	part, err := form.CreateFormField("status")
	if err == nil {
		err = json.NewEncoder(part).Encode(shown)
	}
	for _, p := range shown.Pictures {
		if err == nil {
			part, err = form.CreateFormFile("picture", "picture.png")
		}
		if err == nil {
			err = p.encode(part)
		}
	}
	if err == nil {
		_ = form.Close()
	}
	return nil // the answer has begun, and the page notices one that is cut off
}

func (s *Server) pixel(ctx context.Context, w http.ResponseWriter, query url.Values) error {
	var number int
	var at image.Point
	if _, err := fmt.Sscan(query.Get("frame")+" "+query.Get("x")+" "+query.Get("y"), &number, &at.X, &at.Y); err != nil {
		return err
	}
	found, err := s.viewer.pixel(ctx, number, at)
	if err != nil {
		return err
	}
	return writeJSON(w, found)
}

func writeJSON[T Project | pixel](w http.ResponseWriter, value T) error {
	data, err := json.Marshal(value)
	if err == nil {
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(data) // the page may have gone
	}
	return err
}
