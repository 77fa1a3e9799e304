from playwright.sync_api import expect

from tests.support.browsing import card, click, field
from tests.support.processes import Service, mcapp
from tests.support.scenarios import case


def test_a_key_is_asked_for_and_kept_out_of_the_address(page, refusals, tmp_path):
    refusals |= {401, 403}
    with Service(tmp_path, worker_processes=1) as guarded:
        job = guarded.client.submit(case("orrbeck"))
        made = mcapp("keys", "create", "--tenant", "default", "--read-only", "--data", guarded.data)
        key = made.stdout.strip()
        page.goto(f"{guarded.url}/#/jobs/{job}?tab=tables")
        field(page, "API key").fill("wrong")
        page.keyboard.press("Enter")
        expect(page.get_by_text("That key was not accepted.")).to_be_visible()
        field(page, "API key").fill(key)
        page.keyboard.press("Enter")
        expect(card(page, "Costs")).to_contain_text("896,300")

        page.reload()
        with page.expect_download() as download:
            click(page, "CSV")
        assert "experienced" in download.value.path().read_text()
        click(page, "Explore trade-offs")
        expect(page.get_by_role("alert")).to_contain_text("not make or change")
        assert key not in page.url
        click(page, "Forget my key")
        expect(field(page, "API key")).to_be_visible()
        page.close()
