struct record { int id; };
/* strongify: begin count (v1) */
typedef int count_raw;
#ifdef STRONGIFY_SCALAR
typedef count_raw count;
#define count_member(a) (a)
#define count_init(v) v
#define count_literal(v) ((count_raw)(v))
#define count_(v) ((count_raw)(v))
#define value_count(a) (a)
#define add_count(a, b) ((count_raw)((a) + (b)))
#define sub_count(a, b) ((count_raw)((a) - (b)))
#define mul_count(a, b) ((count_raw)((a) * (b)))
#define div_count(a, b) ((count_raw)((a) / (b)))
#define mod_count(a, b) ((count_raw)((a) % (b)))
#define gt_count(a, b) ((a) > (b))
#define gte_count(a, b) ((a) >= (b))
#define lt_count(a, b) ((a) < (b))
#define lte_count(a, b) ((a) <= (b))
#define eq_count(a, b) ((a) == (b))
#define neq_count(a, b) ((a) != (b))
#else
typedef struct { count_raw value; } count;
#define count_member(a) ((a).value)
#define count_init(v) { v }
#define count_literal(v) ((count){ v })
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE count count_(count_raw v) { count r; r.value = v; return r; }
STRONGIFY_INLINE count_raw value_count(count a) { return a.value; }
STRONGIFY_INLINE count add_count(count a, count b) { return count_((count_raw)(a.value + b.value)); }
STRONGIFY_INLINE count sub_count(count a, count b) { return count_((count_raw)(a.value - b.value)); }
STRONGIFY_INLINE count mul_count(count a, count b) { return count_((count_raw)(a.value * b.value)); }
STRONGIFY_INLINE count div_count(count a, count b) { return count_((count_raw)(a.value / b.value)); }
STRONGIFY_INLINE count mod_count(count a, count b) { return count_((count_raw)(a.value % b.value)); }
STRONGIFY_INLINE int gt_count(count a, count b) { return a.value > b.value; }
STRONGIFY_INLINE int gte_count(count a, count b) { return a.value >= b.value; }
STRONGIFY_INLINE int lt_count(count a, count b) { return a.value < b.value; }
STRONGIFY_INLINE int lte_count(count a, count b) { return a.value <= b.value; }
STRONGIFY_INLINE int eq_count(count a, count b) { return a.value == b.value; }
STRONGIFY_INLINE int neq_count(count a, count b) { return a.value != b.value; }
#endif
/* strongify: end */
/* strongify: begin celsius (v1) */
typedef float celsius_raw;
#ifdef STRONGIFY_SCALAR
typedef celsius_raw celsius;
#define celsius_member(a) (a)
#define celsius_init(v) v
#define celsius_literal(v) ((celsius_raw)(v))
#define celsius_(v) ((celsius_raw)(v))
#define value_celsius(a) (a)
#define add_celsius(a, b) ((celsius_raw)((a) + (b)))
#define sub_celsius(a, b) ((celsius_raw)((a) - (b)))
#define mul_celsius(a, b) ((celsius_raw)((a) * (b)))
#define div_celsius(a, b) ((celsius_raw)((a) / (b)))
#define gt_celsius(a, b) ((a) > (b))
#define gte_celsius(a, b) ((a) >= (b))
#define lt_celsius(a, b) ((a) < (b))
#define lte_celsius(a, b) ((a) <= (b))
#define eq_celsius(a, b) ((a) == (b))
#define neq_celsius(a, b) ((a) != (b))
#else
typedef struct { celsius_raw value; } celsius;
#define celsius_member(a) ((a).value)
#define celsius_init(v) { v }
#define celsius_literal(v) ((celsius){ v })
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wfloat-equal"
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE celsius celsius_(celsius_raw v) { celsius r; r.value = v; return r; }
STRONGIFY_INLINE celsius_raw value_celsius(celsius a) { return a.value; }
STRONGIFY_INLINE celsius add_celsius(celsius a, celsius b) { return celsius_((celsius_raw)(a.value + b.value)); }
STRONGIFY_INLINE celsius sub_celsius(celsius a, celsius b) { return celsius_((celsius_raw)(a.value - b.value)); }
STRONGIFY_INLINE celsius mul_celsius(celsius a, celsius b) { return celsius_((celsius_raw)(a.value * b.value)); }
STRONGIFY_INLINE celsius div_celsius(celsius a, celsius b) { return celsius_((celsius_raw)(a.value / b.value)); }
STRONGIFY_INLINE int gt_celsius(celsius a, celsius b) { return a.value > b.value; }
STRONGIFY_INLINE int gte_celsius(celsius a, celsius b) { return a.value >= b.value; }
STRONGIFY_INLINE int lt_celsius(celsius a, celsius b) { return a.value < b.value; }
STRONGIFY_INLINE int lte_celsius(celsius a, celsius b) { return a.value <= b.value; }
STRONGIFY_INLINE int eq_celsius(celsius a, celsius b) { return a.value == b.value; }
STRONGIFY_INLINE int neq_celsius(celsius a, celsius b) { return a.value != b.value; }
#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif
#endif
/* strongify: end */
/* strongify: begin flag (v1) */
typedef _Bool flag_raw;
#ifdef STRONGIFY_SCALAR
typedef flag_raw flag;
#define flag_member(a) (a)
#define flag_init(v) v
#define flag_literal(v) ((flag_raw)(v))
#define flag_(v) ((flag_raw)(v))
#define value_flag(a) (a)
#define add_flag(a, b) ((flag_raw)(((a) + (b)) != 0))
#define sub_flag(a, b) ((flag_raw)(((a) - (b)) != 0))
#define mul_flag(a, b) ((flag_raw)(((a) * (b)) != 0))
#define div_flag(a, b) ((flag_raw)(((a) / (b)) != 0))
#define gt_flag(a, b) ((a) > (b))
#define gte_flag(a, b) ((a) >= (b))
#define lt_flag(a, b) ((a) < (b))
#define lte_flag(a, b) ((a) <= (b))
#define eq_flag(a, b) ((a) == (b))
#define neq_flag(a, b) ((a) != (b))
#else
typedef struct { flag_raw value; } flag;
#define flag_member(a) ((a).value)
#define flag_init(v) { v }
#define flag_literal(v) ((flag){ v })
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE flag flag_(flag_raw v) { flag r; r.value = v; return r; }
STRONGIFY_INLINE flag_raw value_flag(flag a) { return a.value; }
STRONGIFY_INLINE flag add_flag(flag a, flag b) { return flag_((a.value + b.value) != 0); }
STRONGIFY_INLINE flag sub_flag(flag a, flag b) { return flag_((a.value - b.value) != 0); }
STRONGIFY_INLINE flag mul_flag(flag a, flag b) { return flag_((a.value * b.value) != 0); }
STRONGIFY_INLINE flag div_flag(flag a, flag b) { return flag_((a.value / b.value) != 0); }
STRONGIFY_INLINE int gt_flag(flag a, flag b) { return a.value > b.value; }
STRONGIFY_INLINE int gte_flag(flag a, flag b) { return a.value >= b.value; }
STRONGIFY_INLINE int lt_flag(flag a, flag b) { return a.value < b.value; }
STRONGIFY_INLINE int lte_flag(flag a, flag b) { return a.value <= b.value; }
STRONGIFY_INLINE int eq_flag(flag a, flag b) { return a.value == b.value; }
STRONGIFY_INLINE int neq_flag(flag a, flag b) { return a.value != b.value; }
#endif
/* strongify: end */
/* strongify: begin octet (v1) */
typedef unsigned char octet_raw;
#ifdef STRONGIFY_SCALAR
typedef octet_raw octet;
#define octet_member(a) (a)
#define octet_init(v) v
#define octet_literal(v) ((octet_raw)(v))
#define octet_(v) ((octet_raw)(v))
#define value_octet(a) (a)
#define add_octet(a, b) ((octet_raw)((a) + (b)))
#define sub_octet(a, b) ((octet_raw)((a) - (b)))
#define mul_octet(a, b) ((octet_raw)((a) * (b)))
#define div_octet(a, b) ((octet_raw)((a) / (b)))
#define gt_octet(a, b) ((a) > (b))
#define gte_octet(a, b) ((a) >= (b))
#define lt_octet(a, b) ((a) < (b))
#define lte_octet(a, b) ((a) <= (b))
#define eq_octet(a, b) ((a) == (b))
#define neq_octet(a, b) ((a) != (b))
#else
#ifdef __GNUC__
#define STRONGIFY_MAY_ALIAS __attribute__((__may_alias__))
#else
#define STRONGIFY_MAY_ALIAS
#endif
typedef struct STRONGIFY_MAY_ALIAS { octet_raw value; } octet;
#define octet_member(a) ((a).value)
#define octet_init(v) { v }
#define octet_literal(v) ((octet){ v })
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE octet octet_(octet_raw v) { octet r; r.value = v; return r; }
STRONGIFY_INLINE octet_raw value_octet(octet a) { return a.value; }
STRONGIFY_INLINE octet add_octet(octet a, octet b) { return octet_((octet_raw)(a.value + b.value)); }
STRONGIFY_INLINE octet sub_octet(octet a, octet b) { return octet_((octet_raw)(a.value - b.value)); }
STRONGIFY_INLINE octet mul_octet(octet a, octet b) { return octet_((octet_raw)(a.value * b.value)); }
STRONGIFY_INLINE octet div_octet(octet a, octet b) { return octet_((octet_raw)(a.value / b.value)); }
STRONGIFY_INLINE int gt_octet(octet a, octet b) { return a.value > b.value; }
STRONGIFY_INLINE int gte_octet(octet a, octet b) { return a.value >= b.value; }
STRONGIFY_INLINE int lt_octet(octet a, octet b) { return a.value < b.value; }
STRONGIFY_INLINE int lte_octet(octet a, octet b) { return a.value <= b.value; }
STRONGIFY_INLINE int eq_octet(octet a, octet b) { return a.value == b.value; }
STRONGIFY_INLINE int neq_octet(octet a, octet b) { return a.value != b.value; }
#endif
/* strongify: end */
/* strongify: begin colour (v1) */
typedef enum { RED, GREEN } colour_raw;
#ifdef STRONGIFY_SCALAR
typedef colour_raw colour;
#define colour_member(a) (a)
#define colour_init(v) v
#define colour_literal(v) ((colour_raw)(v))
#define colour_(v) ((colour_raw)(v))
#define value_colour(a) (a)
#define add_colour(a, b) ((colour_raw)((a) + (b)))
#define sub_colour(a, b) ((colour_raw)((a) - (b)))
#define mul_colour(a, b) ((colour_raw)((a) * (b)))
#define div_colour(a, b) ((colour_raw)((a) / (b)))
#define gt_colour(a, b) ((a) > (b))
#define gte_colour(a, b) ((a) >= (b))
#define lt_colour(a, b) ((a) < (b))
#define lte_colour(a, b) ((a) <= (b))
#define eq_colour(a, b) ((a) == (b))
#define neq_colour(a, b) ((a) != (b))
#else
typedef struct { colour_raw value; } colour;
#define colour_member(a) ((a).value)
#define colour_init(v) { v }
#define colour_literal(v) ((colour){ v })
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE colour colour_(colour_raw v) { colour r; r.value = v; return r; }
STRONGIFY_INLINE colour_raw value_colour(colour a) { return a.value; }
STRONGIFY_INLINE colour add_colour(colour a, colour b) { return colour_((colour_raw)(a.value + b.value)); }
STRONGIFY_INLINE colour sub_colour(colour a, colour b) { return colour_((colour_raw)(a.value - b.value)); }
STRONGIFY_INLINE colour mul_colour(colour a, colour b) { return colour_((colour_raw)(a.value * b.value)); }
STRONGIFY_INLINE colour div_colour(colour a, colour b) { return colour_((colour_raw)(a.value / b.value)); }
STRONGIFY_INLINE int gt_colour(colour a, colour b) { return a.value > b.value; }
STRONGIFY_INLINE int gte_colour(colour a, colour b) { return a.value >= b.value; }
STRONGIFY_INLINE int lt_colour(colour a, colour b) { return a.value < b.value; }
STRONGIFY_INLINE int lte_colour(colour a, colour b) { return a.value <= b.value; }
STRONGIFY_INLINE int eq_colour(colour a, colour b) { return a.value == b.value; }
STRONGIFY_INLINE int neq_colour(colour a, colour b) { return a.value != b.value; }
#endif
/* strongify: end */
/* strongify: begin handle (v1) */
typedef void *handle_raw;
#ifdef STRONGIFY_SCALAR
typedef handle_raw handle;
#define handle_member(a) (a)
#define handle_init(v) v
#define handle_literal(v) ((handle_raw)(v))
#define handle_(v) ((handle_raw)(v))
#define value_handle(a) (a)
#define eq_handle(a, b) ((a) == (b))
#define neq_handle(a, b) ((a) != (b))
#else
typedef struct { handle_raw value; } handle;
#define handle_member(a) ((a).value)
#define handle_init(v) { v }
#define handle_literal(v) ((handle){ v })
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE handle handle_(handle_raw v) { handle r; r.value = v; return r; }
STRONGIFY_INLINE handle_raw value_handle(handle a) { return a.value; }
STRONGIFY_INLINE int eq_handle(handle a, handle b) { return a.value == b.value; }
STRONGIFY_INLINE int neq_handle(handle a, handle b) { return a.value != b.value; }
#endif
/* strongify: end */
/* strongify: begin pair (v1) */
typedef int pair_raw[2];
#ifdef STRONGIFY_SCALAR
typedef pair_raw pair;
#define pair_member(a) (a)
#define pair_begin
#define pair_end
#else
typedef struct { pair_raw value; } pair;
#define pair_member(a) ((a).value)
#define pair_begin {
#define pair_end }
#endif
/* strongify: end */
/* strongify: begin stored (v1) */
typedef struct record stored_raw;
#ifdef STRONGIFY_SCALAR
typedef stored_raw stored;
#define stored_member(a) (a)
#define stored_begin
#define stored_end
#define stored_literal(v) (v)
#define stored_
#define value_stored
#else
typedef struct { stored_raw value; } stored;
#define stored_member(a) ((a).value)
#define stored_begin {
#define stored_end }
#define stored_literal(v) ((stored){ v })
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE stored stored_(stored_raw v) { stored r; r.value = v; return r; }
STRONGIFY_INLINE stored_raw value_stored(stored a) { return a.value; }
#endif
/* strongify: end */
/* strongify: begin port (v1) */
typedef unsigned port_base;
typedef volatile port_base port_raw;
#ifdef STRONGIFY_SCALAR
typedef port_raw port;
#define port_member(a) (a)
#define port_init(v) v
#define port_literal(v) ((port_base)(v))
#define port_(v) ((port_base)(v))
#define value_port(a) (a)
#define add_port(a, b) ((port_base)((a) + (b)))
#define sub_port(a, b) ((port_base)((a) - (b)))
#define mul_port(a, b) ((port_base)((a) * (b)))
#define div_port(a, b) ((port_base)((a) / (b)))
#define gt_port(a, b) ((a) > (b))
#define gte_port(a, b) ((a) >= (b))
#define lt_port(a, b) ((a) < (b))
#define lte_port(a, b) ((a) <= (b))
#define eq_port(a, b) ((a) == (b))
#define neq_port(a, b) ((a) != (b))
#else
typedef struct { port_base value; } port_plain;
typedef volatile port_plain port;
#define port_member(a) ((a).value)
#define port_init(v) { v }
#define port_literal(v) ((port){ v })
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE port_plain port_(port_base v) { port_plain r; r.value = v; return r; }
STRONGIFY_INLINE port_base value_port(port_plain a) { return a.value; }
STRONGIFY_INLINE port_plain add_port(port_plain a, port_plain b) { return port_((port_base)(a.value + b.value)); }
STRONGIFY_INLINE port_plain sub_port(port_plain a, port_plain b) { return port_((port_base)(a.value - b.value)); }
STRONGIFY_INLINE port_plain mul_port(port_plain a, port_plain b) { return port_((port_base)(a.value * b.value)); }
STRONGIFY_INLINE port_plain div_port(port_plain a, port_plain b) { return port_((port_base)(a.value / b.value)); }
STRONGIFY_INLINE int gt_port(port_plain a, port_plain b) { return a.value > b.value; }
STRONGIFY_INLINE int gte_port(port_plain a, port_plain b) { return a.value >= b.value; }
STRONGIFY_INLINE int lt_port(port_plain a, port_plain b) { return a.value < b.value; }
STRONGIFY_INLINE int lte_port(port_plain a, port_plain b) { return a.value <= b.value; }
STRONGIFY_INLINE int eq_port(port_plain a, port_plain b) { return a.value == b.value; }
STRONGIFY_INLINE int neq_port(port_plain a, port_plain b) { return a.value != b.value; }
#endif
/* strongify: end */
