struct record { int id; };
#include "new_type.h"
new_type(count, int);
new_operation(count, mod_count, %);
new_type(celsius, float);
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
new_aliasing_type(octet, unsigned char);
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
