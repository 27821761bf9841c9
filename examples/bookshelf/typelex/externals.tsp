@external
namespace com.atproto.repo.strongRef {
  model Main {}
}
