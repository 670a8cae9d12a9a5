import callstar.*;
import com.nostra13.universalimageloader.core.*;
import com.nostra13.universalimageloader.core.listener.ImageLoadingListener;

public class ImageLoaderHarness extends AndroidHarness {
    final ImageLoader loader = new ImageLoader() {}; // A subclass gets round the singleton.
    final ImageLoadingListener listener = listener(ImageLoadingListener.class);

    ImageLoaderHarness() { loader.init(ImageLoaderConfiguration.createDefault(context())); }

    @Callin({"good", "bad"})
    void load(String image) {
        loader.loadImage(image.equals("good") ? url(200) : "not-a-url", listener);
    }

    @Callin
    void stop() {
        loader.stop();
    }

    @Override
    protected void tearDown() {
        loader.destroy();
    }
}
