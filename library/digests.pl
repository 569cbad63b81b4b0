% Message digests, as atoms of hexadecimal digits.

:- module(digests, [crypto_data_hash/3, hash_atom/2, md5_hash/3, sha_hash/3, variant_hash/2, variant_sha1/2]).

%! crypto_data_hash(+Text, -Hash, +Options)
%  Hash is the digest of Text. The options are encoding(utf8 or octet), and algorithm(Name) with md5,
%  sha1, sha224, sha256, sha384 or sha512. The default is sha256.
crypto_data_hash(Text, Hash, Options) :- digest(sha256, Text, Options, Hash).

digest(Default, Text, Options, Hash) :-
    (   option(hmac(_), Options) -> domain_error(hash_option, hmac) ; true ),
    option(algorithm(Algorithm), Options, Default),
    (   var(Algorithm) -> Algorithm = Default ; true ),
    option(encoding(Encoding), Options, utf8),
    '$digest'(Algorithm, Encoding, Text, Hash).

%! md5_hash(+Text, -Hash, +Options)
%  As crypto_data_hash/3, with md5.
md5_hash(Text, Hash, Options) :- digest(md5, Text, Options, Hash).

%! sha_hash(+Text, -Bytes, +Options)
%  As crypto_data_hash/3, but the digest is a list of bytes and the default is sha1.
sha_hash(Text, Bytes, Options) :-
    digest(sha1, Text, Options, Hash),
    atom_codes(Hash, Digits),
    bytes(Digits, Bytes).

bytes([], []).
bytes([First, Second|Digits], [Byte|Bytes]) :-
    code_type(First, xdigit(High)),
    code_type(Second, xdigit(Low)),
    Byte is High << 4 + Low,
    bytes(Digits, Bytes).

%! hash_atom(+Bytes, -Hash)
%  Hash has two hexadecimal digits for each of Bytes.
hash_atom(Bytes, Hash) :-
    must_be(list(between(0, 255)), Bytes),
    with_output_to(atom(Hash), forall(member(Byte, Bytes), format('~|~`0t~16r~2+', [Byte]))).

%! variant_sha1(+Term, -Hash)
%! variant_hash(+Term, -Hash)
%  Hash is the same for all variants of Term, and in every run.
variant_sha1(Term, Hash) :-
    must_be(acyclic, Term),
    '$variant_key'(Term, Key),
    format(string(Text), '~k', [Key]),
    '$digest'(sha1, utf8, Text, Hash).

variant_hash(Term, Hash) :- variant_sha1(Term, Hash).
