// Times Embree tracing ambient occlusion on the scene that ssao-bench has put in the current folder.
// Usage: occlusion WIDTH HEIGHT FOCAL RADIUS THREADS POSE(12 numbers) SAMPLES...
// For each sample count it writes a raw and a filtered mask as floats, and prints their times.
#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#define TRACE(how, ray) how(scene, ray, NULL)
#else
#include <embree3/rtcore.h>
#define TRACE(how, ray) do { struct RTCIntersectContext c; rtcInitIntersectContext(&c); how(scene, &c, ray); } while (0)
#endif
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

// Neighbouring pixels share one spiral of rays over a tile of this side, and the filter spans a tile.
enum { TILE = 3, REPEATS = 3 };

typedef struct { float x, y, z; } Vec;
typedef struct { Vec point, normal; float depth; } Surface;

static int width, height, threads, samples;
static float focal, radius, pose[12], *raw, *filtered;
static Vec *normals, *spiral;
static Surface *surfaces;
static RTCScene scene;

static Vec add(Vec a, Vec b) { return (Vec){a.x + b.x, a.y + b.y, a.z + b.z}; }
static Vec scale(Vec a, float s) { return (Vec){a.x * s, a.y * s, a.z * s}; }
static float dot(Vec a, Vec b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static Vec unit(Vec a) { return scale(a, 1 / sqrtf(dot(a, a))); }

static struct RTCRay ray(Vec from, Vec along, float reach) {
	return (struct RTCRay){from.x, from.y, from.z, 0, along.x, along.y, along.z, 0, reach, ~0u, 0, 0};
}

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec + t.tv_nsec / 1e9;
}

static void *need(void *p, const char *what) {
	if (!p) {
		fprintf(stderr, "Error: no %s\n", what);
		exit(1);
	}
	return p;
}

static void find_surfaces(int y) {
	for (int x = 0; x < width; x++) {
		Vec view = {(x + .5f - width / 2.f) / focal, (height / 2.f - y - .5f) / focal, -1}, eye = {pose[3], pose[7], pose[11]};
		Vec along = {dot((Vec){pose[0], pose[1], pose[2]}, view), dot((Vec){pose[4], pose[5], pose[6]}, view), dot((Vec){pose[8], pose[9], pose[10]}, view)};
		struct RTCRayHit r = {ray(eye, along, INFINITY), {.geomID = RTC_INVALID_GEOMETRY_ID}};
		TRACE(rtcIntersect1, &r);
		if (r.hit.geomID == RTC_INVALID_GEOMETRY_ID) continue;
		Vec *n = normals + 3 * r.hit.primID, flat = unit((Vec){r.hit.Ng_x, r.hit.Ng_y, r.hit.Ng_z});
		Vec smooth = unit(add(scale(n[0], 1 - r.hit.u - r.hit.v), add(scale(n[1], r.hit.u), scale(n[2], r.hit.v))));
		flat = scale(flat, dot(flat, along) > 0 ? -1 : 1);
		const float lift = 1e-4f * r.ray.tfar; // more than float32 can lose
		surfaces[y * width + x] = (Surface){add(add(eye, scale(along, r.ray.tfar)), scale(flat, lift)), scale(smooth, dot(smooth, flat) < 0 ? -1 : 1), r.ray.tfar};
	}
}

static void trace(int y) {
	for (int x = 0; x < width; x++) {
		Surface s = surfaces[y * width + x];
		// The tangents of Duff et al., "Building an Orthonormal Basis, Revisited".
		Vec n = s.normal;
		float sign = copysignf(1, n.z), a = -1 / (sign + n.z), b = n.x * n.y * a;
		Vec u = {1 + sign * n.x * n.x * a, sign * b, -sign * n.x}, v = {b, sign + n.y * n.y * a, -n.y};
		int hits = 0;
		for (int i = 0; i < samples && s.depth > 0; i++) {
			Vec d = spiral[(y % TILE * TILE + x % TILE) * samples + i];
			struct RTCRay r = ray(s.point, add(add(scale(u, d.x), scale(v, d.y)), scale(n, d.z)), radius);
			TRACE(rtcOccluded1, &r);
			hits += r.tfar < 0;
		}
		raw[y * width + x] = 1 - (float)hits / samples;
	}
}

// filter averages the neighbours that face the same way and lie in the pixel's own plane.
static void filter(int y) {
	const float same_way = .8f, same_plane = 2; // a cosine, and pixels
	for (int x = 0; x < width; x++) {
		Surface s = surfaces[y * width + x];
		float sum = 0, count = 0, level = dot(s.point, s.normal), reach = same_plane * s.depth / focal;
		for (int j = y - TILE / 2; j <= y + TILE / 2; j++)
			for (int i = x - TILE / 2; i <= x + TILE / 2; i++) {
				if (i < 0 || j < 0 || i >= width || j >= height) continue;
				Surface *o = &surfaces[j * width + i];
				if (dot(o->normal, s.normal) > same_way && fabsf(dot(o->point, s.normal) - level) < reach) sum += raw[j * width + i], count++;
			}
		filtered[y * width + x] = count ? sum / count : 1;
	}
}

static atomic_int next_row;
static void (*do_row)(int);

static void *work(void *unused) {
	for (int y; (y = next_row++) < height;) do_row(y);
	return unused;
}

// each_row returns the shortest time of a few runs.
static double each_row(void (*row)(int)) {
	double least = INFINITY;
	for (int run = 0; run < REPEATS; run++) {
		pthread_t workers[threads];
		double start = now();
		int started = 0;
		next_row = 0;
		do_row = row;
		while (started < threads - 1 && !pthread_create(&workers[started], NULL, work, NULL)) started++;
		work(NULL);
		while (started) pthread_join(workers[--started], NULL);
		least = fmin(least, now() - start);
	}
	return least;
}

// make_spiral gives each pixel of a tile a cosine-weighted Fibonacci spiral, turned and moved outwards
// so that together they fill the gaps in one another.
static void make_spiral(void) {
	const double golden = 0.6180339887498949;
	spiral = need(realloc(spiral, TILE * TILE * samples * sizeof(Vec)), "memory");
	for (int pixel = 0; pixel < TILE * TILE; pixel++)
		for (int i = 0; i < samples; i++) {
			double area = (i + (pixel + .5) / (TILE * TILE)) / samples, angle = 2 * M_PI * golden * (i + pixel * samples);
			spiral[pixel * samples + i] = (Vec){sqrt(area) * cos(angle), sqrt(area) * sin(angle), sqrt(1 - area)};
		}
}

// load reads a file of vectors, with room after the last for Embree's wide loads.
static Vec *load(const char *name, size_t *count) {
	FILE *file = need(fopen(name, "rb"), name);
	fseek(file, 0, SEEK_END);
	*count = ftell(file) / sizeof(Vec);
	rewind(file);
	Vec *values = need(calloc(*count + 2, sizeof(Vec)), "memory");
	need(fread(values, sizeof(Vec), *count, file) == *count ? values : NULL, name);
	fclose(file);
	return values;
}

static void save(const char *kind, float *mask) {
	char name[64];
	snprintf(name, sizeof name, "embree-%s-%d", kind, samples);
	FILE *file = need(fopen(name, "wb"), name);
	fwrite(mask, sizeof(float), width * height, file);
	need(fclose(file) ? NULL : name, "room on the disk");
}

int main(int argc, char **argv) {
	need(argc > 18 ? argv : NULL, "sample counts");
	width = atoi(argv[1]), height = atoi(argv[2]), focal = atof(argv[3]), radius = atof(argv[4]), threads = atoi(argv[5]);
	for (int i = 0; i < 12; i++) pose[i] = atof(argv[6 + i]);
	size_t corners;
	Vec *points = load("points", &corners);
	normals = load("normals", &corners);
	char options[32];
	snprintf(options, sizeof options, "threads=%d", threads);
	RTCDevice device = need(rtcNewDevice(options), "Embree device");

	double start = now();
	RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
	rtcSetSharedGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, points, 0, sizeof(Vec), corners);
	unsigned *indices = need(rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 3 * sizeof(unsigned), corners / 3), "memory");
	for (size_t i = 0; i < corners; i++) indices[i] = i;
	rtcCommitGeometry(mesh);
	scene = rtcNewScene(device);
	rtcAttachGeometry(scene, mesh);
	rtcCommitScene(scene);
	printf("%s %zu %g\n", RTC_VERSION_STRING, corners / 3, now() - start);

	surfaces = need(calloc(width * height, sizeof(Surface)), "memory");
	raw = need(calloc(width * height, sizeof(float)), "memory"), filtered = need(calloc(width * height, sizeof(float)), "memory");
	each_row(find_surfaces);
	for (int arg = 18; arg < argc; arg++) {
		samples = atoi(argv[arg]);
		make_spiral();
		double tracing = each_row(trace);
		printf("%g %g\n", tracing, tracing + each_row(filter));
		save("raw", raw), save("filtered", filtered);
	}
}
