import "typespec-lexicon";

namespace com.example.post {
  /** A short post. */
  @rec("tid")
  model Main {
    @maxGraphemes(300)
    @maxLength(3000)
    @required
    text: string;

    @maxItems(3) langs?: language[];
    embed?: Image | Link | unknown;
    @required createdAt: datetime;
  }

  model Image {
    @required image: Blob<#["image/*"], 1000000>;
  }

  model Link {
    @required uri: uri;
  }
}
