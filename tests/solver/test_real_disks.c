/* The covariant field, Novikov-Thorne disks and tables against the reference tables in tests/data.
 */
#include "reference_rows.h"

enum { DISKS = 22, MODES = 88 };

static void every_disk_on_every_vector_path(void **state) {
    (void)state;
    reference_row disks[DISKS] = {0};
    assert_int_equal(read_reference("real_disks.csv", defaults(), disks, DISKS), DISKS);
    for (int simd = DW_SIMD_AUTO; simd <= DW_SIMD_AVX512; simd++) {
        if (!has_simd(simd))
            continue;
        for (reference_row *row = disks; row < disks + DISKS; row++) {
            row->settings.simd = simd;
            dw_disk_table *table = table_for(row, simd % 2);
            dw_solver *solver = solver_with(row->settings, table);
            const dw_result result = torque_with(solver, row->disk);
            const double value[] = {row->torque, row->torque_inner, row->torque_outer},
                         got[] = {result.torque, result.torque_inner, result.torque_outer};
            assert_int_equal(result.status, DW_OK);
            assert_int_equal(result.flags & (DW_TABLE_SMOOTHING | DW_TABLE_EDGE), 0);
            for (size_t i = 0; i < COUNT(got); i++)
                assert_near(got[i], value[i], 1e-6 * scale_of(value[i]) + row->uncertainty);
            assert_near(result.torque, row->torque, result.torque_error + row->uncertainty);
            assert_near(result.torque_error, 0, table ? 1e-5 : 1e-6 * scale_of(result.torque));
            dw_solver_free(solver);
            dw_disk_table_free(table);
        }
    }
}

static void every_mode(void **state) {
    (void)state;
    reference_row modes[MODES] = {0};
    assert_int_equal(read_reference("real_disk_modes.csv", defaults(), modes, MODES), MODES);
    for (const reference_row *row = modes; row < modes + MODES; row++) {
        dw_disk_table *table = table_for(row, true);
        dw_solver *solver = solver_with(row->settings, table);
        const int m = (int)row->m;
        dw_mode mode;
        assert_int_equal(dw_modes(solver, &row->disk, &m, 1, &mode), DW_SUCCESS);
        assert_near(mode.torque, row->torque, 1e-6);
        assert_near(mode.torque_inner, row->torque_inner, 1e-6);
        assert_near(mode.torque_outer, row->torque_outer, 1e-6);
        dw_solver_free(solver);
        dw_disk_table_free(table);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_disk_on_every_vector_path),
        cmocka_unit_test(every_mode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
