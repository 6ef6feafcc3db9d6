struct record { int id; };
/* strongify: begin count (v1) */
typedef struct { int value; } count;
typedef int count_raw;
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE count count_(int v) { count r; r.value = v; return r; }
STRONGIFY_INLINE int value_count(count a) { return a.value; }
STRONGIFY_INLINE count add_count(count a, count b) { return count_(a.value + b.value); }
STRONGIFY_INLINE count sub_count(count a, count b) { return count_(a.value - b.value); }
STRONGIFY_INLINE count mul_count(count a, count b) { return count_(a.value * b.value); }
STRONGIFY_INLINE count div_count(count a, count b) { return count_(a.value / b.value); }
STRONGIFY_INLINE count mod_count(count a, count b) { return count_(a.value % b.value); }
STRONGIFY_INLINE int gt_count(count a, count b) { return a.value > b.value; }
STRONGIFY_INLINE int gte_count(count a, count b) { return a.value >= b.value; }
STRONGIFY_INLINE int lt_count(count a, count b) { return a.value < b.value; }
STRONGIFY_INLINE int lte_count(count a, count b) { return a.value <= b.value; }
STRONGIFY_INLINE int eq_count(count a, count b) { return a.value == b.value; }
STRONGIFY_INLINE int neq_count(count a, count b) { return a.value != b.value; }
/* strongify: end */
/* strongify: begin celsius (v1) */
typedef struct { float value; } celsius;
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wfloat-equal"
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE celsius celsius_(float v) { celsius r; r.value = v; return r; }
STRONGIFY_INLINE float value_celsius(celsius a) { return a.value; }
STRONGIFY_INLINE celsius add_celsius(celsius a, celsius b) { return celsius_(a.value + b.value); }
STRONGIFY_INLINE celsius sub_celsius(celsius a, celsius b) { return celsius_(a.value - b.value); }
STRONGIFY_INLINE celsius mul_celsius(celsius a, celsius b) { return celsius_(a.value * b.value); }
STRONGIFY_INLINE celsius div_celsius(celsius a, celsius b) { return celsius_(a.value / b.value); }
STRONGIFY_INLINE int gt_celsius(celsius a, celsius b) { return a.value > b.value; }
STRONGIFY_INLINE int gte_celsius(celsius a, celsius b) { return a.value >= b.value; }
STRONGIFY_INLINE int lt_celsius(celsius a, celsius b) { return a.value < b.value; }
STRONGIFY_INLINE int lte_celsius(celsius a, celsius b) { return a.value <= b.value; }
STRONGIFY_INLINE int eq_celsius(celsius a, celsius b) { return a.value == b.value; }
STRONGIFY_INLINE int neq_celsius(celsius a, celsius b) { return a.value != b.value; }
#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif
/* strongify: end */
/* strongify: begin flag (v1) */
typedef struct { _Bool value; } flag;
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE flag flag_(_Bool v) { flag r; r.value = v; return r; }
STRONGIFY_INLINE _Bool value_flag(flag a) { return a.value; }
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
/* strongify: end */
/* strongify: begin octet (v1) */
#ifdef __GNUC__
#define STRONGIFY_MAY_ALIAS __attribute__((__may_alias__))
#else
#define STRONGIFY_MAY_ALIAS
#endif
typedef struct STRONGIFY_MAY_ALIAS { unsigned char value; } octet;
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE octet octet_(unsigned char v) { octet r; r.value = v; return r; }
STRONGIFY_INLINE unsigned char value_octet(octet a) { return a.value; }
STRONGIFY_INLINE octet add_octet(octet a, octet b) { return octet_((unsigned char)(a.value + b.value)); }
STRONGIFY_INLINE octet sub_octet(octet a, octet b) { return octet_((unsigned char)(a.value - b.value)); }
STRONGIFY_INLINE octet mul_octet(octet a, octet b) { return octet_((unsigned char)(a.value * b.value)); }
STRONGIFY_INLINE octet div_octet(octet a, octet b) { return octet_((unsigned char)(a.value / b.value)); }
STRONGIFY_INLINE int gt_octet(octet a, octet b) { return a.value > b.value; }
STRONGIFY_INLINE int gte_octet(octet a, octet b) { return a.value >= b.value; }
STRONGIFY_INLINE int lt_octet(octet a, octet b) { return a.value < b.value; }
STRONGIFY_INLINE int lte_octet(octet a, octet b) { return a.value <= b.value; }
STRONGIFY_INLINE int eq_octet(octet a, octet b) { return a.value == b.value; }
STRONGIFY_INLINE int neq_octet(octet a, octet b) { return a.value != b.value; }
/* strongify: end */
/* strongify: begin colour (v1) */
typedef enum { RED, GREEN } colour_raw;
typedef struct { colour_raw value; } colour;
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
/* strongify: end */
/* strongify: begin handle (v1) */
typedef void *handle_raw;
typedef struct { handle_raw value; } handle;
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
/* strongify: end */
/* strongify: begin pair (v1) */
typedef int pair_raw[2];
typedef struct { pair_raw value; } pair;
/* strongify: end */
/* strongify: begin stored (v1) */
typedef struct { struct record value; } stored;
#ifdef __GNUC__
#define STRONGIFY_INLINE static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L
#define STRONGIFY_INLINE static inline
#else
#define STRONGIFY_INLINE static
#endif
STRONGIFY_INLINE stored stored_(struct record v) { stored r; r.value = v; return r; }
STRONGIFY_INLINE struct record value_stored(stored a) { return a.value; }
/* strongify: end */
/* strongify: begin port (v1) */
typedef unsigned port_base;
typedef struct { port_base value; } port_plain;
typedef volatile port_plain port;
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
/* strongify: end */
