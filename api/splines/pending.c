/* Stand-ins, until each type has its codec. */
#include "api/splines/splines.h"

__attribute__((weak)) spl_status api_decode_simplex(spl_context *ctx, const api_value *object, spl_simplex *out) {
    (void)out;
    return API_REFUSE(ctx, "unsupported_type", object, "this build cannot read a simplex");
}

__attribute__((weak)) void api_encode_simplex(api_value *object, const spl_simplex *spline) {
    (void)object;
    (void)spline;
}

__attribute__((weak)) spl_status api_decode_dms(spl_context *ctx, const api_value *object, spl_dms *out) {
    (void)out;
    return API_REFUSE(ctx, "unsupported_type", object, "this build cannot read a dms");
}

__attribute__((weak)) void api_encode_dms(api_value *object, const spl_dms *spline) {
    (void)object;
    (void)spline;
}

__attribute__((weak)) spl_status api_decode_slice(spl_context *ctx, const api_value *object, spl_slice *out) {
    (void)out;
    return API_REFUSE(ctx, "unsupported_type", object, "this build cannot read a slice");
}

__attribute__((weak)) void api_encode_slice(api_value *object, const spl_slice *spline) {
    (void)object;
    (void)spline;
}
