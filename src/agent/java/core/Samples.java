package callstar;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.Deflater;

/** The smallest media files that decoders accept. */
final class Samples {
    private static final int RATE = 8000; // the lowest that every decoder takes

    private Samples() {}

    /** Writes silence: one channel of 16-bit PCM. */
    static File wav(File file, int millis) {
        int size = RATE / 1000 * millis * 2;
        ByteBuffer wav = ByteBuffer.allocate(44 + size).order(ByteOrder.LITTLE_ENDIAN);
        wav.put(bytes("RIFF")).putInt(36 + size).put(bytes("WAVEfmt ")).putInt(16);
        wav.putShort((short) 1).putShort((short) 1).putInt(RATE).putInt(RATE * 2);
        wav.putShort((short) 2).putShort((short) 16).put(bytes("data")).putInt(size);
        try (OutputStream out = new FileOutputStream(file)) {
            out.write(wav.array());
        } catch (IOException e) {
            throw new HarnessError("cannot write " + file, e);
        }
        return file;
    }

    /** One black pixel. */
    static byte[] png() {
        Deflater deflater = new Deflater();
        deflater.setInput(new byte[2]);
        deflater.finish();
        byte[] pixels = new byte[32];
        int length = deflater.deflate(pixels);
        deflater.end();

        ByteBuffer png = ByteBuffer.allocate(128).put(bytes("\u0089PNG\r\n\u001a\n"));
        chunk(png, "IHDR", ByteBuffer.allocate(13).putInt(1).putInt(1).put((byte) 8).array());
        chunk(png, "IDAT", Arrays.copyOf(pixels, length));
        chunk(png, "IEND", new byte[0]);
        return Arrays.copyOf(png.array(), png.position());
    }

    private static void chunk(ByteBuffer png, String type, byte[] data) {
        CRC32 sum = new CRC32();
        sum.update(bytes(type));
        sum.update(data);
        png.putInt(data.length).put(bytes(type)).put(data).putInt((int) sum.getValue());
    }

    private static byte[] bytes(String text) { return text.getBytes(StandardCharsets.ISO_8859_1); }
}
