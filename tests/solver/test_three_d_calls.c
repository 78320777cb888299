/* Three dimensions through the public calls: settings, columns, modes and flags. */
#include "support.h"

#include <diskwake/fields.h>

#include <string.h>

static const dw_disk usual = POWER_LAW(12, 0.5, 0.08, 1, 0.5, 0);

static unsigned bit_of(dw_table table, const char *name) {
    unsigned i = 0;
    while (strcmp(dw_fields(table, i)->name, name) != 0)
        i++;
    return 1U << i;
}

static void defaults_follow_the_dimensions(void **state) {
    (void)state;
    const dw_settings flat = defaults(), thick = defaults_3d();
    dw_settings settings = flat;
    dw_complete_settings(&settings, 0);
    assert_memory_equal(&settings, &flat, sizeof settings);
    settings.dimensions = 3;
    dw_complete_settings(&settings, 0);
    assert_memory_equal(&settings, &thick, sizeof settings);
    assert_true(thick.field == DW_COVARIANT && thick.thermodynamics == DW_LOCALLY_ISOTHERMAL &&
                thick.tolerance == 1e-2);

    settings.tolerance = 1e-6;
    dw_complete_settings(&settings, bit_of(DW_SETTING_FIELDS, "tolerance"));
    assert_true(settings.tolerance == 1e-6);

    const dw_disk softened = POWER_LAW(25, 0, 0.05, 0, 0, 0.6);
    settings = flat;
    settings.dimensions = 0;
    assert_true(torque_of(settings, softened).torque == torque_of(flat, softened).torque);
}

static void contradictions_are_refused_by_name(void **state) {
    (void)state;
    const struct {
        const char *name;
        double value;
    } cases[] = {{"field", DW_TETRAD},    {"thermodynamics", DW_COOLING}, {"gamma", 1.4},
                 {"method", DW_MIDPOINT}, {"boundary", DW_PAPER},         {"dimensions", 4}};
    dw_message why;
    for (size_t i = 0; i < COUNT(cases); i++) {
        dw_settings settings = defaults_3d();
        dw_solver *solver = NULL;
        dw_field_set(dw_field_named(DW_SETTING_FIELDS, cases[i].name), &settings, cases[i].value);
        assert_int_equal(dw_solver_new(&solver, &settings, &why), DW_BAD_INPUT);
        assert_ptr_equal(strstr(why.text, cases[i].name), why.text);
    }

    const dw_settings settings = defaults_3d();
    const unsigned b = bit_of(DW_DISK_FIELDS, "b");
    size_t wrong = 0;
    assert_int_equal(dw_check_parameters(&settings, b - 1, NULL, NULL), DW_SUCCESS);
    assert_int_equal(dw_check_parameters(&settings, 2 * b - 1, &wrong, &why), DW_BAD_INPUT);
    assert_int_equal(1U << wrong, b);
}

static void what_has_no_meaning_is_nan_or_refused(void **state) {
    (void)state;
    dw_solver *solver = solver_for(defaults_3d());
    const dw_result r = torque_with(solver, usual);
    assert_int_equal(r.status, DW_OK);
    assert_true(isnan(r.torque_lindblad) && isnan(r.torque_corotation) && isnan(r.torque_inner) &&
                isnan(r.torque_outer) && isnan(r.torque_pressureless) && r.m45_lindblad == 0);

    dw_disk disk = usual;
    disk.b = 0.3;
    assert_true(torque_with(solver, disk).torque == r.torque);
    dw_complete_disk(solver, &disk, NULL);
    assert_true(isnan(disk.b) && torque_with(solver, disk).torque == r.torque);

    dw_mode mode;
    dw_sample sample;
    assert_int_equal(dw_profiles(solver, &disk, &(int){1}, 1, &disk.a, 1, &mode, &sample),
                     DW_BAD_INPUT);
    assert_non_null(strstr(dw_solver_message(solver), "dimensions 2"));
    dw_solver_free(solver);
}

enum { MOST_MODES = 1000 };

/* Solves `usual` with every mode kept. */
static dw_result with_every_mode(dw_settings settings, dw_mode modes[MOST_MODES]) {
    settings.modes = 1;
    dw_solver *solver = solver_for(settings);
    const dw_result result = torque_with(solver, usual);
    assert_int_equal(dw_summed_modes(solver, modes, MOST_MODES), result.modes);
    assert_in_range(result.modes, 1, MOST_MODES);
    dw_solver_free(solver);
    return result;
}

static void stored_modes_hold_the_torque_and_give_m95(void **state) {
    (void)state;
    static dw_mode modes[MOST_MODES];
    const dw_result sampled = torque_of(defaults_3d(), usual);
    const dw_result every = with_every_mode(defaults_3d(), modes);
    assert_true(every.torque == sampled.torque && every.modes == sampled.modes);
    double sum = 0;
    int m95 = 0;
    for (int i = 0; i < every.modes; i++) {
        assert_int_equal(modes[i].m, i + 1);
        sum += modes[i].torque;
        m95 = !m95 && sum >= 0.95 * every.torque ? i + 1 : m95;
    }
    assert_near(sum, every.torque, 5e-3 * scale_of(every.torque) + every.torque_error);
    assert_int_equal(every.m95, m95);
    assert_near(sampled.m95, m95, 0.03 * m95);
}

static void m_min_and_m_max_bound_the_sum(void **state) {
    (void)state;
    static dw_mode modes[MOST_MODES];
    const dw_result whole = torque_of(defaults_3d(), usual);
    const int ranges[][2] = {{1, 20}, {1, 60}, {7, 300}};
    for (size_t i = 0; i < COUNT(ranges); i++) {
        dw_settings settings = defaults_3d();
        settings.m_min = ranges[i][0];
        settings.m_max = ranges[i][1];
        const dw_result part = torque_of(settings, usual), every = with_every_mode(settings, modes);
        double sum = 0;
        for (int j = 0; j < every.modes; j++)
            sum += modes[j].torque;
        assert_int_equal(part.modes, settings.m_max - settings.m_min + 1);
        assert_true(every.torque == sum);
        assert_near(part.torque, sum, 2e-3);
        assert_near(part.m95, every.m95, 0.03 * every.m95);
        /* The modes past m_max count as error. */
        assert_int_equal(part.status, settings.m_max < 100 ? DW_NOT_CONVERGED : DW_OK);
        if (settings.m_min == 1)
            assert_near(part.torque, whole.torque, part.torque_error);
    }
}

static void modes_solved_elsewhere_give_the_same_bits(void **state) {
    (void)state;
    static int m[MOST_MODES];
    static dw_mode known[MOST_MODES];
    for (int every_mode = 0; every_mode <= 1; every_mode++) {
        dw_settings settings = defaults_3d();
        settings.modes = every_mode;
        dw_solver *solver = solver_for(settings);
        size_t count = 0;
        assert_int_equal(dw_planned_modes(solver, &usual, m, MOST_MODES, &count), DW_SUCCESS);
        for (size_t i = 0; i < count; i++)
            assert_int_equal(dw_modes(solver, &usual, &m[i], 1, &known[i]), DW_SUCCESS);
        const dw_result alone = torque_of(settings, usual);
        assert_int_equal(count, every_mode ? alone.modes : 0);
        dw_result given;
        assert_int_equal(dw_torque_given(solver, &usual, known, count, &given), DW_SUCCESS);
        assert_memory_equal(&given, &alone, sizeof given);
        dw_solver_free(solver);
    }
}

static void a_finer_tolerance_is_met_or_reported(void **state) {
    (void)state;
    dw_settings settings = defaults_3d();
    const dw_result rough = torque_of(settings, usual);
    settings.tolerance = 1e-4;
    const dw_result fine = torque_of(settings, usual);
    settings.tolerance = 1e-9;
    const dw_result finest = torque_of(settings, usual);
    assert_true(fine.status == DW_OK && fine.torque_error <= 1e-4 * fine.torque);
    assert_true(rough.torque_error > 1e-4 * rough.torque);
    assert_int_equal(finest.status, DW_NOT_CONVERGED);
    assert_near(fine.torque, finest.torque, fine.torque_error);
}

/* These say nothing about the torque. */
enum { OF_DAMPING = DW_DAMPING_NEAR_ISCO | DW_WIDE_WARP };

static int flags_of(dw_settings settings, dw_disk disk) {
    return torque_of(settings, disk).flags & ~OF_DAMPING;
}

static void flags_mark_the_isco_and_corotation(void **state) {
    (void)state;
    dw_settings settings = defaults_3d();
    /* H is 0.28 at a = 7.5, and 0.32 at a = 8.2. */
    assert_int_equal(flags_of(settings, (dw_disk)POWER_LAW(7.5, 0, 0.05, 0, 0, 0)), DW_NEAR_ISCO);
    assert_int_equal(flags_of(settings, (dw_disk)POWER_LAW(8.2, 0, 0.05, 0, 0, 0)), 0);

    /* In Newtonian gravity, a curly A is (q - (gamma - 1)(p + F)) / gamma, with F = (3 - q) / 2. */
    const struct {
        double gamma, p, q, entropy_slope;
        int flags;
    } cases[] = {{0, -2, 1, 1, 0},   {0, -2, 2, 2, DW_NEAR_COROTATION},
                 {0, 3, 2, 2, 0}, /* the torque is large */
                 {0, -1.5, 0, 0, 0}, {1.5, -2.5, 2, 2, DW_NEAR_COROTATION},
                 {1.5, 1, 1, 0, 0},  {1.5, 0, 0, -0.5, 0}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        settings = cases[i].gamma > 0 ? defaults_polytrope(cases[i].gamma) : defaults_3d();
        settings.gravity = DW_NEWTONIAN;
        const dw_result row =
            torque_of(settings, (dw_disk)POWER_LAW(1, 0, 0.05, cases[i].p, cases[i].q, 0));
        assert_near(row.torque_model_error, 0.05 * pow(cases[i].entropy_slope, 2), 1e-12);
        assert_int_equal(row.flags & ~OF_DAMPING, cases[i].flags);
    }
    assert_true(isnan(
        torque_of(defaults(), (dw_disk)POWER_LAW(20, 0, 0.05, 0, 1, 0.6)).torque_model_error));
}

/* A table with a step in its density at r = 30, which is smoothed over about a scale height. */
static void a_rough_table_is_flagged_only_near_its_step(void **state) {
    (void)state;
    static rows stepped;
    dw_disk disk = POWER_LAW(30, 0, 0.003, 1, 1, 0);
    fill_rows(&stepped, disk, false, 4, 300, MOST_ROWS);
    for (size_t i = 0; i < stepped.count; i++)
        stepped.density[i] *= stepped.r[i] > 30 ? 2 : 1;
    dw_disk_table *table = table_of(&stepped);
    dw_solver *solver = solver_with(defaults_3d(), table);
    assert_true(torque_with(solver, (dw_disk){.a = 30.3}).flags & DW_TABLE_SMOOTHING);

    disk = (dw_disk){.a = 80};
    const dw_result far = torque_with(solver, disk);
    dw_complete_disk(solver, &disk, NULL);
    assert_true(far.status == DW_OK && (far.flags & ~OF_DAMPING) == 0);
    assert_near(far.torque, torque_of(defaults_3d(), disk).torque, far.torque_error);
    dw_solver_free(solver);
    dw_disk_table_free(table);
}

static int stop_at_third_poll(void *count) {
    return ++*(int *)count >= 3;
}

static void an_interrupted_solver_can_be_used_again(void **state) {
    (void)state;
    dw_solver *solver = solver_for(defaults_3d());
    int count = 0;
    dw_result result;
    dw_solver_set_poll(solver, stop_at_third_poll, &count);
    assert_int_equal(dw_torque(solver, &usual, &result), DW_INTERRUPTED);
    dw_solver_set_poll(solver, NULL, NULL);
    assert_true(torque_with(solver, usual).torque == torque_of(defaults_3d(), usual).torque);
    dw_solver_free(solver);
}

/* As in a Thompson disk, the gas becomes 30 times denser and thinner near r = 480. The path ends
 * there, and the outer Lindblad resonance of mode 1 passes that end. For so low a mode, what the
 * step adds to the torque is the same in two dimensions. */
static void a_resonance_may_pass_the_rough_end_of_the_path(void **state) {
    (void)state;
    static rows disk = {.count = 2000};
    dw_settings flat = defaults();
    flat.field = DW_COVARIANT;
    flat.boundary = DW_OPEN;
    flat.thermodynamics = DW_LOCALLY_ISOTHERMAL;
    dw_disk_table *tables[2];
    dw_solver *in_2d[2], *in_3d[2];
    for (int stepped = 0; stepped < 2; stepped++) {
        for (size_t i = 0; i < disk.count; i++) {
            const double r = disk.r[i] = 20 * pow(100, (double)i / (double)(disk.count - 1));
            const double step = pow(30, fmin(fmax(log(r / 465) / log(488. / 465), 0), stepped));
            disk.density[i] = sqrt(r) * step;
            disk.thickness[i] = 2.7 / (r * step);
        }
        tables[stepped] = table_of(&disk);
        in_2d[stepped] = solver_with(flat, tables[stepped]);
        in_3d[stepped] = solver_with(defaults_3d(), tables[stepped]);
    }
    for (int a = 280; a < 316; a += 3) {
        const dw_disk orbit = {.a = a, .b = 0.6};
        const dw_result result = torque_with(in_3d[1], orbit);
        const double of_step =
            torque_with(in_2d[1], orbit).torque - torque_with(in_2d[0], orbit).torque;
        assert_true(result.status == DW_OK && result.torque_error < 0.1);
        assert_near(result.torque, torque_with(in_3d[0], orbit).torque + of_step,
                    result.torque_error);
    }
    for (int i = 0; i < 2; i++) {
        dw_solver_free(in_2d[i]);
        dw_solver_free(in_3d[i]);
        dw_disk_table_free(tables[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_follow_the_dimensions),
        cmocka_unit_test(contradictions_are_refused_by_name),
        cmocka_unit_test(what_has_no_meaning_is_nan_or_refused),
        cmocka_unit_test(stored_modes_hold_the_torque_and_give_m95),
        cmocka_unit_test(m_min_and_m_max_bound_the_sum),
        cmocka_unit_test(modes_solved_elsewhere_give_the_same_bits),
        cmocka_unit_test(a_finer_tolerance_is_met_or_reported),
        cmocka_unit_test(flags_mark_the_isco_and_corotation),
        cmocka_unit_test(a_rough_table_is_flagged_only_near_its_step),
        cmocka_unit_test(a_resonance_may_pass_the_rough_end_of_the_path),
        cmocka_unit_test(an_interrupted_solver_can_be_used_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
