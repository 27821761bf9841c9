/**
 * An account's permanent identifier, such as `did:web:example.com`.
 *
 * @example
 * ```typespec
 * model Main {
 *   author?: did;
 * }
 * ```
 */
scalar did extends string;

/**
 * An account's domain name. It can change, so store a `did` in records.
 *
 * @example
 * ```typespec
 * model Main {
 *   displayHandle?: handle;
 * }
 * ```
 */
scalar handle extends string;

/**
 * A DID or a handle: the usual type of a parameter that names an account.
 *
 * @example
 * ```typespec
 * model Main {
 *   actor?: atIdentifier;
 * }
 * ```
 */
scalar atIdentifier extends string;

/**
 * An `at://` address of a record, a collection or an account.
 *
 * @example
 * ```typespec
 * model Main {
 *   subject?: atUri;
 * }
 * ```
 */
scalar atUri extends string;

/**
 * A content hash, as a string.
 *
 * @example
 * ```typespec
 * model Main {
 *   version?: cid;
 * }
 * ```
 */
scalar cid extends string;

/**
 * An RFC 3339 time with its zone, such as `2025-01-31T12:00:00.000Z`.
 *
 * @example
 * ```typespec
 * model Main {
 *   createdAt?: datetime;
 * }
 * ```
 */
scalar datetime extends string;

/**
 * A BCP 47 language tag, such as `pt-BR`.
 *
 * @example
 * ```typespec
 * model Main {
 *   lang?: language;
 * }
 * ```
 */
scalar language extends string;

/**
 * The name of a lexicon, such as `com.example.post`.
 *
 * @example
 * ```typespec
 * model Main {
 *   collection?: nsid;
 * }
 * ```
 */
scalar nsid extends string;

/**
 * The key of a record within its collection.
 *
 * @example
 * ```typespec
 * model Main {
 *   rkey?: recordKey;
 * }
 * ```
 */
scalar recordKey extends string;

/**
 * A timestamp identifier: 13 characters that sort by time.
 *
 * @example
 * ```typespec
 * model Main {
 *   rev?: tid;
 * }
 * ```
 */
scalar tid extends string;

/**
 * A URI of any scheme.
 *
 * @example
 * ```typespec
 * model Main {
 *   website?: uri;
 * }
 * ```
 */
scalar uri extends string;

/**
 * A content hash, as a binary link. Most lexicons want `cid`.
 *
 * @example
 * ```typespec
 * model Main {
 *   commit?: cidLink;
 * }
 * ```
 */
scalar cidLink;

/**
 * A file, such as an image, stored beside the repository.
 *
 * @template Accept MIME types, or patterns such as `image/*`. Empty for any.
 * @template MaxSize The largest size in bytes. 0 for no limit.
 *
 * @example
 * ```typespec
 * model Main {
 *   cover?: Blob<#["image/png", "image/jpeg"], 1000000>;
 * }
 * ```
 */
model Blob<
  Accept extends valueof string[] = #[],
  MaxSize extends valueof integer = 0
> {}
