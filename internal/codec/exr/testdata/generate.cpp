// Writes this folder's samples with the OpenEXR library, and what that library reads back from them.
// With Debian's libopenexr-dev and zlib1g-dev, in this folder:
//
//	c++ generate.cpp $(pkg-config --cflags --libs OpenEXR zlib) -o "$(mktemp -d)/generate" && "$_"
//
// Each line of expected.txt is a file, a part, a channel, and the CRC-32 of its values as floats, with
// subsampled values repeated. DWA rounds differently on different CPUs, so each such sample has a
// twin in decoded/ instead.
#include <ImfChannelList.h>
#include <ImfDeepFrameBuffer.h>
#include <ImfDeepScanLineOutputPart.h>
#include <ImfDeepTiledOutputPart.h>
#include <ImfFrameBuffer.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfMultiPartOutputFile.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfStandardAttributes.h>
#include <ImfTiledOutputPart.h>
#include <zlib.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>

using namespace Imf;
using namespace Imath;
using Planes = std::map<std::string, std::vector<uint32_t>>; // every value in 32 bits, whatever its type

const int left = -6, top = -4, width = 26, height = 38;
const Box2i window({left, top}, {left + width - 1, top + height - 1});
std::ofstream expected("expected.txt");

// A ramp with a flat patch and an edge, so that every compression has something to do.
uint32_t value(PixelType type, int channel, int i) {
    int x = i % width, y = i / width;
    float v = x > 15 && y > 11 ? channel : std::round(8 * std::sin(x * .2 + channel)) / 4 + y * .125 - (x > y);
    if (type == FLOAT && x == 3) v += y * 1e-4;
    if (type == UINT) return (channel + x / 4) * 70001 + y;
    return type == HALF ? half(v).bits() : reinterpret_cast<uint32_t &>(v);
}

float asFloat(PixelType type, uint32_t bits) {
    if (type == UINT) return bits;
    return type == HALF ? float(half(half::FromBits, bits)) : reinterpret_cast<float &>(bits);
}

void expect(std::string file, int part, std::string channel, const std::vector<float> &v) {
    expected << file << ' ' << part << ' ' << channel << ' ' << crc32(0, (const Bytef *)v.data(), 4 * v.size()) << '\n';
}

Planes pattern(const Header &h, int count = width * height) {
    Planes planes;
    for (auto c = h.channels().begin(); c != h.channels().end(); ++c)
        for (int i = 0, channel = planes.size(); i < count; i++) planes[c.name()].push_back(value(c.channel().type, channel, i));
    return planes;
}

FrameBuffer frame(const Header &h, Planes &planes) {
    FrameBuffer f;
    for (auto &[name, plane] : planes) {
        Channel c = h.channels()[name];
        f.insert(name, Slice::Make(c.type, plane.data(), window, 4, 4 * width, c.xSampling, c.ySampling));
    }
    return f;
}

void writeFlat(MultiPartOutputFile &file, int part, Planes planes) {
    const Header &h = file.header(part);
    if (h.type() == SCANLINEIMAGE) {
        OutputPart out(file, part);
        out.setFrameBuffer(frame(h, planes));
        return out.writePixels(height);
    }
    TiledOutputPart out(file, part);
    out.setFrameBuffer(frame(h, planes));
    for (int y = out.numYLevels() - 1; y >= 0; y--)
        for (int x = 0; x < out.numXLevels(); x++)
            if (out.isValidLevel(x, y)) out.writeTiles(0, out.numXTiles(x) - 1, 0, out.numYTiles(y) - 1, x, y);
}

// Pixel i has i % 4 samples, except on some empty lines.
void writeDeep(MultiPartOutputFile &file, std::string name, int part) {
    const Header &h = file.header(part);
    std::vector<uint32_t> counts;
    int total = 0, origin = top * width + left;
    for (int i = 0; i < width * height; i++) total += counts.emplace_back(i / width % 19 < 2 ? 0 : i % 4);
    Planes planes = pattern(h, total);
    std::map<std::string, std::vector<uint32_t *>> pointers;
    DeepFrameBuffer f;
    f.insertSampleCountSlice(Slice(UINT, (char *)(counts.data() - origin), 4, 4 * width));
    for (auto &[channel, plane] : planes) {
        PixelType type = h.channels()[channel].type;
        for (int i = 0, at = 0; i < width * height; at += counts[i++]) pointers[channel].push_back(plane.data() + at);
        f.insert(channel, DeepSlice(type, (char *)(pointers[channel].data() - origin), 8, 8 * width, 4));
        std::vector<float> floats;
        for (uint32_t bits : plane) floats.push_back(asFloat(type, bits));
        expect(name, part, channel, floats);
    }
    if (h.type() == DEEPSCANLINE) {
        DeepScanLineOutputPart out(file, part);
        out.setFrameBuffer(f);
        return out.writePixels(height);
    }
    DeepTiledOutputPart out(file, part);
    out.setFrameBuffer(f);
    out.writeTiles(0, out.numXTiles() - 1, 0, out.numYTiles() - 1);
}

void readBack(std::string name, int part) {
    MultiPartInputFile file(name.c_str());
    Header h = file.header(part);
    Planes planes = pattern(h);
    InputPart in(file, part);
    in.setFrameBuffer(frame(h, planes));
    in.readPixels(window.min.y, window.max.y);
    if (h.compression() >= DWAA_COMPRESSION) {
        h.compression() = ZIP_COMPRESSION;
        MultiPartOutputFile twin(("decoded/" + name).c_str(), &h, 1);
        return writeFlat(twin, 0, planes);
    }
    for (auto &[channel, plane] : planes) {
        Channel c = h.channels()[channel];
        std::vector<float> floats;
        for (int y = 0; y < height; y++)
            for (int x = 0; x < width; x++) floats.push_back(asFloat(c.type, plane[y / c.ySampling * width + x / c.xSampling]));
        expect(name, part, channel, floats);
    }
}

void sample(std::string name, std::vector<Header> parts) {
    name += ".exr";
    {
        MultiPartOutputFile file(name.c_str(), parts.data(), parts.size());
        for (size_t i = 0; i < parts.size(); i++)
            isDeepData(parts[i].type()) ? writeDeep(file, name, i) : writeFlat(file, i, pattern(parts[i]));
    }
    for (size_t i = 0; i < parts.size(); i++)
        if (!isDeepData(parts[i].type())) readBack(name, i);
}

Header header(std::string type, Compression compression, std::map<std::string, Channel> channels, std::string name = "") {
    Header h(Box2i({0, 0}, {15, 29}), window, 2, {0, 0}, 1, INCREASING_Y, compression);
    h.setType(type);
    if (name != "") h.setName(name);
    if (isTiled(type)) h.setTileDescription({16, 20});
    for (auto &[channel, c] : channels) h.channels().insert(channel, c);
    return h;
}

int main() {
    std::filesystem::create_directory("decoded");
    std::map<std::string, Channel> few = {{"A", {HALF}}, {"Z", {FLOAT}}, {"id", {UINT}}};
    const char *names[] = {"none", "rle", "zips", "zip", "piz", "pxr24", "b44", "b44a", "dwaa", "dwab"};
    for (int i = 0; i < 10; i++) {
        auto channels = few;
        channels.insert({{"BY", {HALF, 2, 2, true}}, {"coarse", {FLOAT, 1, 2}}});
        if (i >= DWAA_COMPRESSION || i == PIZ_COMPRESSION) // PIZ needs bulk to outweigh its tables
            channels.insert({{"R", {HALF}}, {"G", {FLOAT}}, {"B", {HALF}}, {"N.Y", {FLOAT}}, {"N.A", {FLOAT}},
                             {"sheen.R", {HALF}}, {"sheen.G", {HALF}}, {"sheen.B", {HALF}}});
        Header h = header(SCANLINEIMAGE, Compression(i), channels);
        h.lineOrder() = i % 2 ? DECREASING_Y : INCREASING_Y;
        sample(names[i], {h});
    }

    Header mip = header(TILEDIMAGE, ZIP_COMPRESSION, few), rip = header(TILEDIMAGE, PXR24_COMPRESSION, {{"Z", {FLOAT}}});
    mip.setTileDescription({16, 20, MIPMAP_LEVELS, ROUND_DOWN});
    rip.setTileDescription({16, 20, RIPMAP_LEVELS, ROUND_UP});
    mip.lineOrder() = DECREASING_Y;
    rip.lineOrder() = RANDOM_Y;
    sample("mip", {mip});
    sample("rip", {rip});
    sample("dwa-tiles", {header(TILEDIMAGE, DWAA_COMPRESSION, {{"Y", {HALF}}, {"Z", {FLOAT}}})});
    sample("dwa-layers", {header(SCANLINEIMAGE, DWAA_COMPRESSION, {{"AO.R", {HALF}}, {"AO.G", {HALF}}, {"AO.B", {HALF}},
                                                                 {"R", {HALF}}, {"G", {HALF}}, {"B", {HALF}}, {"Y", {HALF}}})});
    sample("deep", {header(DEEPSCANLINE, ZIPS_COMPRESSION, few)});
    sample("deep-tiles", {header(DEEPTILE, RLE_COMPRESSION, {{"Z", {HALF}}}, "rle"),
                          header(DEEPTILE, NO_COMPRESSION, {{"Z", {HALF}}}, "none")});

    Header first = header(SCANLINEIMAGE, B44A_COMPRESSION, {{std::string(40, 'n') + ".X", {HALF}}}, "normal");
    addMultiView(first, {"left", "right"});
    addWorldToCamera(first, M44f(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16));
    addFramesPerSecond(first, {24000, 1001});
    addOwner(first, "nobody");
    sample("parts", {first, header(TILEDIMAGE, ZIP_COMPRESSION, few, "depth"),
                     header(DEEPSCANLINE, ZIPS_COMPRESSION, {{"Z", {HALF}}}, "fog")});
}
